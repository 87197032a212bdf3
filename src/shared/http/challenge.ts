import { type Header, headerValues } from './headers'
import { Scanner } from './scanner'

export interface Challenge {
  /** In lower case, as are the parameter names. */
  scheme: string
  params: Record<string, string>
  token68?: string
}

const TOKEN68 = /[A-Za-z0-9\-._~+/]+=*(?=[ \t]*(?:,|$))/y
// Wider than the grammar's token, because servers leave URLs and scopes unquoted.
const BARE_VALUE = /[^\s,]*/y

/** Parses one `WWW-Authenticate` value (RFC 9110 §11.6.1). It skips what it cannot read and never throws. */
export function parseChallenges(value: string): Challenge[] {
  const scanner = new Scanner(value)
  const challenges: Challenge[] = []
  while (!scanner.done) {
    const name = scanner.token()?.toLowerCase()
    if (name === undefined) {
      if (scanner.quoted() === undefined) scanner.position++
      continue
    }
    scanner.skipSpace()
    if (scanner.take('=')) {
      scanner.skipSpace()
      const text = scanner.quoted() ?? scanner.match(BARE_VALUE) ?? ''
      const params = challenges.at(-1)?.params
      if (params) params[name] ??= text
    } else {
      const token68 = scanner.match(TOKEN68)
      challenges.push({ scheme: name, params: Object.create(null), ...(token68 && { token68 }) })
    }
  }
  return challenges
}

export function challengesOf(headers: readonly Header[] | undefined): Challenge[] {
  return headerValues(headers, 'www-authenticate').flatMap(parseChallenges)
}

export function formatChallenge(scheme: string, params: Record<string, string | undefined>): string {
  const pairs = Object.entries(params).flatMap(([name, value]) =>
    value === undefined ? [] : `${name}="${value.replace(/[^\x20-\x7e]/g, '?').replace(/["\\]/g, '\\$&')}"`,
  )
  return `${scheme} ${pairs.join(', ')}`.trimEnd()
}
