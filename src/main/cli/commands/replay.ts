import { type Command, InvalidArgumentError, Option } from 'commander'
import { jsonOption, repeatable, revealOption } from '../output'
import type { ReplayFlags } from '../replay-file'

function hopOption(): Option {
  return new Option('--hop <n>', 'replay the flow that this hop is in, as numbered in the text report').argParser(
    (value) => {
      if (!/^[1-9]\d*$/.test(value)) throw new InvalidArgumentError('Give a number from 1.')
      return Number(value)
    },
  )
}

export function register(program: Command): void {
  program
    .command('replay')
    .description('run a captured flow again, with fresh codes, PKCE and proofs')
    .argument('<files...>', 'a HAR, a trace or any other capture; several are merged')
    .addOption(repeatable('--confirm <host>', 'this host may be called'))
    .option('--fix', "apply the diagnosis's fix, where the client can make it")
    .option('--out-flow <file>', 'write the flow file; without --confirm, send nothing')
    .addOption(hopOption())
    .addOption(new Option('--login <mode>', 'how to sign in').choices(['browser', 'record', 'auto']))
    .option('--ca <file>', 'trust this authority too (PEM)')
    .addOption(repeatable('--override <check>', 'go on although this check would stop the client'))
    .addOption(repeatable('--allow-host <host>', 'let this discovered host be on a private network'))
    .option('--out <trace>', 'save the new trace (.hopscope)')
    .option('--junit <file>', 'write the verdicts as JUnit XML')
    .option('--all', 'list passed and unknown verdicts too')
    .option('--no-open', 'print the sign-in URL, but do not start a browser')
    .option('--no-history', 'leave this run out of the history')
    .addOption(revealOption())
    .addOption(jsonOption())
    .action(async (files: string[], flags: ReplayFlags) => (await import('../replay-file')).replayFiles(files, flags))
}
