import { withoutQuery } from '../../shared/http/url'
import { asString, parseJsonObject } from '../../shared/json'
import type { Stop } from '../../shared/trace/types'
import type { Sent } from '../net/transport'

/** Ends a run in an orderly way: it becomes the trace's `context.stop`. */
export class Stopped extends Error {
  constructor(
    readonly stop: Stop,
    /** The server that could not be reached, so that another may be tried in its place. */
    readonly unreachable?: string,
  ) {
    super(stop.message)
  }
}

export function failed(message: string, hop?: number): Stopped {
  return new Stopped({ reason: 'failed', message, hop })
}

export function cancelled(): Stopped {
  return new Stopped({ reason: 'cancelled', message: 'The run was cancelled.' })
}

export function isSuccess({ hop }: Sent): boolean {
  const status = hop.response?.status ?? 0
  return !hop.error && status >= 200 && status < 300
}

export function isUnreachable({ hop }: Sent): boolean {
  return hop.error ? hop.error.kind !== 'other' : (hop.response?.status ?? 0) >= 500
}

export function errorCodeOf({ hop }: Sent): string | undefined {
  return asString(parseJsonObject(hop.response?.body)?.error)
}

function describeBody(body: string | undefined): string {
  const start = body?.trimStart()
  if (start === undefined) return 'binary data'
  if (start === '') return 'an empty body'
  if (start.startsWith('<')) return 'an HTML page'
  return start.trimEnd() === 'null' ? '`null`' : 'a body that is not a JSON object'
}

/** Says how a request went wrong. It quotes no body and no query, since either may hold a secret. */
export function describeAnswer(sent: Sent): string {
  const { request, response, error } = sent.hop
  if (error || !response) return error?.message ?? 'There was no answer.'
  const start = `\`${withoutQuery(request.url)}\` answered ${response.status}`
  const code = errorCodeOf(sent)
  if (code) return `${start} with \`${code.slice(0, 80)}\`.`
  if (response.status >= 300 && response.status < 400) return `${start}, a redirect that was not followed.`
  const unreadable = response.status < 300 && !parseJsonObject(response.body)
  return unreadable ? `${start} with ${describeBody(response.body)} in place of a JSON object.` : `${start}.`
}

/** `issuer` is the server that was called. */
export function failedAt(sent: Sent, what: string, issuer?: string): Stopped {
  const stop = { reason: 'failed', message: `${what} ${describeAnswer(sent)}`, hop: sent.index } as const
  return new Stopped(stop, isUnreachable(sent) ? issuer : undefined)
}
