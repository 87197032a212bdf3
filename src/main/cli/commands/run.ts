import type { Command } from 'commander'
import { Recorder } from '../../../shared/trace/recorder'
import type { ReportFlags } from '../conclude'
import { interruption, jsonOption, repeatable, revealOption } from '../output'

interface RunFlags extends ReportFlags {
  fault?: string[]
  override?: string[]
  allowHost?: string[]
  open: boolean
}

export function register(program: Command): void {
  program
    .command('run')
    .description('run a flow, printing each hop as it happens')
    .argument('<target>', 'a flow file, a lab scenario or the URL of an API')
    .addOption(repeatable('--fault <id>', 'switch on a lab fault'))
    .addOption(repeatable('--override <check>', 'go on although this check would stop the client'))
    .addOption(repeatable('--allow-host <host>', 'let this discovered host be on a private network'))
    .option('--out <trace>', 'save the trace (.hopscope)')
    .option('--junit <file>', 'write the verdicts as JUnit XML')
    .option('--all', 'list passed and unknown verdicts too')
    .option('--no-open', 'print the sign-in URL, but do not start a browser')
    .option('--no-history', 'leave this run out of the history')
    .addOption(revealOption())
    .addOption(jsonOption())
    .action(run)
}

async function run(target: string, flags: RunFlags): Promise<void> {
  const { execute, findRunnable, requireGates } = await import('../../run/runnable')
  requireGates(flags.override)
  const runnable = await findRunnable(target, flags.fault)
  const { printHopsLive, terminalWaits } = await import('../live')
  const recorder = new Recorder({ origin: 'run' }, runnable.title)
  const stopPrinting = flags.json ? undefined : printHopsLive(recorder, flags.reveal)
  try {
    await execute(runnable, {
      recorder,
      env: process.env,
      signal: interruption(),
      overrides: flags.override,
      allowHosts: flags.allowHost,
      onWait: terminalWaits(flags.open),
    })
  } finally {
    if (runnable.federation) await (await import('../../lab/run-in-lab')).closeLabs()
  }
  const { conclude } = await import('../conclude')
  await conclude(recorder.trace, flags, await stopPrinting?.())
}
