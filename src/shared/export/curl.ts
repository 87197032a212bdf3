import type { HopRequest } from '../trace/types'

/** curl works these out itself, and a stale value would break the request. */
const COMPUTED = /^(?::|(?:content-length|connection|transfer-encoding|accept-encoding)$)/i
const UNSAFE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/u

/** A command for a POSIX shell. Nothing in the request can become a shell word, a curl option or a file to read. */
export function toCurl({ method, url, headers, body }: HopRequest): string {
  const parts = [
    `curl${/[[\]{}]/.test(url) ? ' --globoff' : ''} ${/^https?:\/\//i.test(url) ? '' : "--proto '=http,https' --url "}${quote(url)}`,
  ]
  if (method === 'HEAD') parts.push('--head')
  else if (method !== (body ? 'POST' : 'GET')) parts.push(`--request ${quote(method)}`)
  for (const [name, value] of headers) {
    // A name that begins with `@` would make curl read a file.
    if (COMPUTED.test(name) || !/^[\w!#$%&'*+.^`|~-]+$/.test(name)) continue
    parts.push(`--header ${quote(value ? `${name}: ${value.replace(/[\r\n]+/g, ' ')}` : `${name};`)}`)
  }
  if (headers.some(([name]) => name.toLowerCase() === 'accept-encoding')) parts.push('--compressed')
  if (body) parts.push(`--data-raw ${quote(body)}`)
  return parts.join(' \\\n  ')
}

function quote(text: string): string {
  if (/^[A-Za-z]+$/.test(text)) return text
  if (!UNSAFE.test(text.replaceAll('\n', ''))) return `'${text.replaceAll("'", `'\\''`)}'`
  // Control characters are spelt out, so that pasting the command cannot drive the terminal.
  const bytes = (character: string) =>
    [...new TextEncoder().encode(character)].map((byte) => `\\${byte.toString(8).padStart(3, '0')}`).join('')
  return `$'${[...text].map((character) => (UNSAFE.test(character) || /['\\!]/.test(character) ? bytes(character) : character)).join('')}'`
}
