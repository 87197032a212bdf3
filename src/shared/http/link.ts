import { type Header, headerValues } from './headers'
import { Scanner } from './scanner'

export interface Link {
  /** Exactly as sent: a malformed URI is reported, never repaired. */
  target: string
  /** In lower case, as are the parameter names. */
  rels: string[]
  params: Record<string, string>
}

const TARGET = /[^>]*/y
const BARE_VALUE = /[^\s,;]*/y

/** Parses one `Link` value (RFC 8288 §3). It skips what it cannot read and never throws. */
export function parseLinks(value: string): Link[] {
  const scanner = new Scanner(value)
  const links: Link[] = []
  while (!scanner.done) {
    if (!scanner.take('<')) {
      if (scanner.quoted() === undefined) scanner.position++
      continue
    }
    const target = scanner.match(TARGET) ?? ''
    if (!scanner.take('>')) break
    const params = readParams(scanner)
    links.push({ target, rels: (params.rel ?? '').toLowerCase().split(/\s+/).filter(Boolean), params })
  }
  return links
}

function readParams(scanner: Scanner): Record<string, string> {
  const params: Record<string, string> = Object.create(null)
  for (scanner.skipSpace(); scanner.take(';'); scanner.skipSpace()) {
    scanner.skipSpace()
    const name = scanner.token()?.toLowerCase()
    scanner.skipSpace()
    let text = ''
    if (scanner.take('=')) {
      scanner.skipSpace()
      text = scanner.quoted() ?? scanner.match(BARE_VALUE) ?? ''
    }
    if (name !== undefined) params[name] ??= text
  }
  return params
}

export function linksOf(headers: readonly Header[] | undefined): Link[] {
  return headerValues(headers, 'link').flatMap(parseLinks)
}

export function linkTargets(links: readonly Link[], rel: string): string[] {
  return links.filter((link) => link.rels.includes(rel)).map((link) => link.target)
}
