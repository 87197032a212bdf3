import type { Command } from 'commander'
import type { ReportFlags } from '../conclude'
import { everyVerdictOption, reportOptions } from '../options'

export function register(program: Command): void {
  const command = program
    .command('diagnose')
    .description('find why a captured flow failed, offline')
    .argument('<files...>', 'a HAR, a trace, or text such as raw HTTP or curl output; several are merged')
  for (const option of [everyVerdictOption(), ...reportOptions()]) command.addOption(option)
  command.action(async (files: string[], flags: ReportFlags) => {
    const { importFiles } = await import('../../capture/import-files')
    const [{ trace }, { conclude }] = await Promise.all([importFiles(files), import('../conclude')])
    await conclude(trace, flags)
  })
}
