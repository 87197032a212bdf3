import { createInterface } from 'node:readline'
import { Writable } from 'node:stream'
import { asText } from './output'

export function canAsk(): boolean {
  return Boolean(process.stdin.isTTY && process.stderr.isTTY)
}

/** Asks on standard error. Ctrl-C and Ctrl-D answer with nothing. A secret is not echoed. */
export function ask(question: string, { secret = false } = {}): Promise<string> {
  const output = secret ? new Writable({ write: (_chunk, _encoding, done) => done() }) : process.stderr
  const terminal = createInterface({ input: process.stdin, output, terminal: true })
  if (secret) process.stderr.write(asText(question))
  return new Promise<string>((resolve) => {
    terminal.on('close', () => resolve('')).question(asText(question), resolve)
  }).finally(() => {
    terminal.close()
    if (secret) process.stderr.write('\n')
  })
}
