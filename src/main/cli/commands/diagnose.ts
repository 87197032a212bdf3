import type { Command } from 'commander'
import type { ReportFlags } from '../conclude'
import { jsonOption, revealOption } from '../output'

export function register(program: Command): void {
  program
    .command('diagnose')
    .description('find why a captured flow failed, offline')
    .argument('<files...>', 'a HAR, a trace, or text such as raw HTTP or curl output; several are merged')
    .option('--out <trace>', 'save the trace (.hopscope)')
    .option('--junit <file>', 'write the verdicts as JUnit XML')
    .option('--all', 'list passed and unknown verdicts too')
    .option('--no-history', 'leave this import out of the history')
    .addOption(revealOption())
    .addOption(jsonOption())
    .action(async (files: string[], flags: ReportFlags) => {
      const { importFiles } = await import('../../capture/import-files')
      const [{ trace }, { conclude }] = await Promise.all([importFiles(files), import('../conclude')])
      await conclude(trace, flags)
    })
}
