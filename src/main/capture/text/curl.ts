import { asString, parseJsonObject } from '../../../shared/json'
import type { Hop, HopRequest, HopResponse } from '../../../shared/trace/types'
import { networkError } from '../network-errors'
import { curlRequest } from './curl-command'
import { isVerbose, parseVerbose } from './curl-output'
import { parseMessages, trimAfterJson } from './http-messages'
import { type Pasted, pastedHop, type TextFormat } from './pasted'
import { shellWords } from './shell-words'

/** `curl` at the start of a line, or after a shell's prompt. */
const COMMAND = /^(?:[^\n*<>{"][^\n]{0,100}?[$%#>❯] ?|[$%#>❯] ?)?[ \t]*(?=curl(?:\.exe)?[ \t]+\S)/m

/** A terminal session: curl commands, what they printed, or both. */
export const curl: TextFormat = {
  name: 'curl',
  read(text) {
    const [before = '', ...commands] = `\n${text}`.split(COMMAND)
    const parts = commands.map(readCommand).filter((part) => part !== undefined)
    if (isVerbose(before)) parts.unshift({ hops: parseVerbose(before), notes: [] })
    else if (parts.length > 0) parts.unshift({ hops: parseMessages(before), notes: [] })
    const hops = parts.flatMap((part) => part.hops)
    if (hops.length === 0) return undefined
    const notes = new Set(parts.flatMap((part) => part.notes))
    if (commands.length === 0 && hops.some(({ request }) => request.method === 'POST' && request.body === undefined)) {
      notes.add('curl -v does not print the body of a request. Paste the command above its output to have it checked.')
    }
    return { hops, notes: [...notes] }
  },
}

function readCommand(text: string): Pasted | undefined {
  const { words, rest } = shellWords(text)
  const command = curlRequest(words)
  if (!command) return undefined
  const { request, notes } = command
  const [first = pastedHop(request), ...later] = isVerbose(rest) ? parseVerbose(rest) : parseMessages(rest)
  const hop = first.request.method === 'PASTE' ? pastedHop(request, first.response) : withBody(first, request)
  if (hop.response) return { hops: [hop, ...later], notes }

  const failure = /^curl: \(\d+\) .*/m.exec(rest)?.[0]
  const { unobserved: _, ...sent } = hop
  if (failure) return { hops: [{ ...sent, error: networkError(failure) }, ...later], notes }
  const response = responseFromBody(rest)
  if (!response) return { hops: [hop, ...later], notes }
  return { hops: [{ ...sent, response }, ...later], notes: [...notes, STATUS_INFERRED] }
}

function withBody(hop: Hop, { body, method }: HopRequest): Hop {
  return body === undefined || hop.request.method !== method ? hop : { ...hop, request: { ...hop.request, body } }
}

export const STATUS_INFERRED =
  'The text has the body of a response without its status or headers. The status shown is inferred.'

/** An OAuth body says well enough whether it is a refusal. Any other body does not, and is left out. */
export function responseFromBody(output: string): HopResponse | undefined {
  const body = trimAfterJson(output.slice(Math.max(0, output.search(/^[ \t]*\{/m))).trim())
  const json = parseJsonObject(body)
  const error = asString(json?.error)
  if (error) return { status: /^invalid_(client|token)$/.test(error) ? 401 : 400, headers: [], body }
  const isDocument = ['access_token', 'id_token', 'issuer', 'keys', 'active', 'authorization_servers'].some(
    (key) => json && key in json,
  )
  return isDocument ? { status: 200, headers: [], body } : undefined
}
