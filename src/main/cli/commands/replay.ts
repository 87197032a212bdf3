import { type Command, Option } from 'commander'
import { clientOptions, everyVerdictOption, repeatable, reportOptions, wholeNumberOption } from '../options'
import type { ReplayFlags } from '../replay-file'

export function register(program: Command): void {
  const command = program
    .command('replay')
    .description('run a captured flow again, with fresh codes, PKCE and proofs')
    .argument('<files...>', 'a HAR, a trace or any other capture; several are merged')
    .addOption(repeatable('--confirm <host>', 'this host may be called'))
    .option('--fix', "apply the diagnosis's fix, where the client can make it")
    .option('--out-flow <file>', 'write the flow file; without --confirm, send nothing')
    .addOption(wholeNumberOption('--hop <n>', 'replay the flow that this hop is in, as numbered in the text report', 1))
    .addOption(new Option('--login <mode>', 'how to sign in').choices(['browser', 'record', 'auto']))
    .option('--ca <file>', 'trust this authority too (PEM)')
  for (const option of [...clientOptions(), everyVerdictOption(), ...reportOptions()]) command.addOption(option)
  command.action(async (files: string[], flags: ReplayFlags) =>
    (await import('../replay-file')).replayFiles(files, flags),
  )
}
