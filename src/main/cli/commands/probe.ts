import { type Command, InvalidArgumentError, Option } from 'commander'
import { DEFAULT_WAIT_SECONDS, LONGEST_WAIT_SECONDS } from '../../../shared/checks/probe-limits'
import { InputError } from '../../../shared/errors'
import { parseUrl } from '../../../shared/http/url'
import { Recorder } from '../../../shared/trace/recorder'
import type { ReportFlags } from '../conclude'
import { interruption, jsonOption, repeatable, revealOption } from '../output'

interface ProbeFlags extends ReportFlags {
  confirm?: string[]
  fault?: string[]
  only?: string[]
  wait: number
  repeatWrites?: boolean
  open: boolean
}

function waitOption(): Option {
  return new Option('--wait <seconds>', 'wait this long at most for a grant or token to expire')
    .default(DEFAULT_WAIT_SECONDS)
    .argParser((value) => {
      if (!/^\d+$/.test(value) || Number(value) > LONGEST_WAIT_SECONDS)
        throw new InvalidArgumentError(`Give a number from 0 to ${LONGEST_WAIT_SECONDS}.`)
      return Number(value)
    })
}

export function register(program: Command): void {
  program
    .command('probe')
    .description('run a flow, then test whether your servers refuse what they must')
    .argument('<target>', 'a flow file or a lab scenario')
    .addOption(repeatable('--confirm <host>', 'this host is yours, and may be sent wrong requests'))
    .addOption(repeatable('--only <probe>', 'make this probe alone'))
    .addOption(repeatable('--fault <id>', 'switch on a lab fault'))
    .addOption(waitOption())
    .option('--repeat-writes', "repeat the flow's API request even if it is not a GET")
    .option('--out <trace>', 'save the trace (.hopscope)')
    .option('--junit <file>', 'write the verdicts as JUnit XML')
    .option('--no-open', 'print each sign-in URL, but do not start a browser')
    .option('--no-history', 'leave this run out of the history')
    .addOption(revealOption())
    .addOption(jsonOption())
    .action(probe)
}

function hostOf(given: string): string {
  const host = parseUrl(given.includes('://') ? given : `https://${given}`)?.host
  if (!host) throw new InputError(`--confirm takes a host, such as as.example.com, and "${given}" is not one.`)
  return host
}

async function probe(target: string, flags: ProbeFlags): Promise<void> {
  const given = (flags.confirm ?? []).map(hostOf)
  const [{ findRunnable }, { requireProbes, runProbes }, { confirmHosts, requireWayToConfirm }] = await Promise.all([
    import('../../run/runnable'),
    import('../../probe/run-probes'),
    import('../../probe/confirm-hosts'),
  ])
  requireProbes(flags.only)
  const runnable = await findRunnable(target, flags.fault)
  if (!runnable.federation) requireWayToConfirm(given, runnable.flow)
  const { terminalWaits } = await import('../live')
  const recorder = new Recorder({ origin: 'run' }, `${runnable.title} · probes`)
  const signal = interruption()
  try {
    await runProbes(runnable, {
      recorder,
      signal,
      env: process.env,
      onWait: terminalWaits(flags.open),
      confirm: (hosts) => confirmHosts(hosts, given),
      only: flags.only,
      waitSeconds: flags.wait,
      repeatWrites: flags.repeatWrites ?? false,
    })
  } finally {
    if (runnable.federation) await (await import('../../lab/run-in-lab')).closeLabs()
  }
  await (await import('../../probe/report')).reportProbes(recorder.trace, flags)
}
