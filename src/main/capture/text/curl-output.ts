import { headerValue } from '../../../shared/http/headers'
import { parseUrl } from '../../../shared/http/url'
import type { Hop } from '../../../shared/trace/types'
import { parseMessages, REQUEST_LINE } from './http-messages'

/** What `--trace-time` puts before each line. */
const TIME_STAMP = /^\d\d:\d\d:\d\d\.\d+ (\[[^\]\n]*\] )?/gm
/** The progress meter, which shares standard error with the verbose lines and runs into them. */
const METER = /^ {0,2}\d{1,3} +[\d.]+[kMG]? +\d{1,3} +[\d.]+[kMG]?(?: +[\d.:kMG-]+){8}/gm
const REMARK = /^(\* |\*$|[{}] \[\d+ bytes data\]|Note: |curl: \(| +% Total| +Dload)/
const REMARK_AFTER_BODY = /\* (Connection #\d|Closing connection|shutting down|Leftovers|TLSv1).*$/

export function isVerbose(output: string): boolean {
  return verboseLines(output).some((line) => line.startsWith('> ') && REQUEST_LINE.test(line.slice(2)))
}

/** Reads what `curl -v` printed. It shows every header, and the body of the response, but never that of the request. */
export function parseVerbose(output: string): Hop[] {
  const lines = verboseLines(output)
  const messages: string[] = []
  const schemes: (string | undefined)[] = []
  let scheme: string | undefined
  for (const line of lines) {
    if (/^\* +(Connected to|Established connection)/.test(line) && scheme !== 'tls') scheme = 'http'
    else if (/^\* .*(TLS|SSL|ALPN|schannel)/.test(line)) scheme = 'tls'
    if (REMARK.test(line)) continue
    if (line.startsWith('> ') && REQUEST_LINE.test(line.slice(2)) && !line.startsWith('> CONNECT')) {
      scheme = scheme === 'tls' ? 'https' : scheme
      schemes.push(scheme)
    }
    messages.push(line.replace(/^[<>]( |$)/, '').replace(REMARK_AFTER_BODY, ''))
  }
  return parseMessages(messages.join('\n'))
    .filter(({ request }) => request.method !== 'PASTE')
    .map((hop, at) => withScheme(hop, schemes[at]))
}

function verboseLines(output: string): string[] {
  return output.replace(TIME_STAMP, '').replace(METER, '').split('\n')
}

function withScheme(hop: Hop, scheme: string | undefined): Hop {
  const { request } = hop
  if (!scheme || !headerValue(request.headers, 'host') || !parseUrl(request.url)) return hop
  return { ...hop, request: { ...request, url: request.url.replace(/^https?/, scheme) } }
}
