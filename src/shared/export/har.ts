import { type Header, headerValue } from '../http/headers'
import { parseUrl } from '../http/url'
import type { Hop, HopRequest, HopResponse, Trace } from '../trace/types'

export interface HarOptions {
  /** Hopscope's version. */
  version: string
  /** Leave out the `_hopscope` fields, which keep what HAR has no place for. */
  plain?: boolean
}

/** HAR 1.2. With its `_hopscope` fields it opens again as the same trace. */
export function toHar(trace: Trace, { version, plain }: HarOptions): string {
  const { hops, ...rest } = trace
  // In a plain HAR, a request that nobody watched would pass for one that was blocked.
  const kept = plain ? hops.filter(({ pending, unobserved, probe }) => !pending && !unobserved && !probe) : hops
  const log = {
    version: '1.2',
    creator: { name: 'Hopscope', version },
    ...(!plain && { _hopscope: rest }),
    entries: kept.map((hop) => ({ ...entryOf(hop), ...(!plain && { _hopscope: ownFieldsOf(hop) }) })),
  }
  return `${JSON.stringify({ log }, null, 2)}\n`
}

function ownFieldsOf({ request: _, response, entry: __, ...fields }: Hop) {
  return { ...fields, truncated: response?.truncated }
}

function entryOf({ startedAt, durationMs, timings = {}, request, response, error, address }: Hop) {
  const { dns, connect, tls, receive = 0 } = timings
  const started = new Date(startedAt)
  return {
    startedDateTime: (Number.isNaN(started.getTime()) ? new Date(0) : started).toISOString(),
    time: durationMs,
    request: requestOf(request),
    response: { ...responseOf(response), _error: error && (error.code ?? error.message) },
    cache: {},
    timings: {
      blocked: -1,
      dns: dns ?? -1,
      connect: connect ?? -1,
      ssl: tls ?? -1,
      send: 0,
      wait: timings.wait ?? Math.max(0, durationMs - (dns ?? 0) - (connect ?? 0) - receive),
      receive,
    },
    serverIPAddress: address?.ip,
  }
}

const pairs = (list: Iterable<Header>) => [...list].map(([name, value]) => ({ name, value }))
const sizeOf = (body: string | undefined) => (body === undefined ? -1 : new TextEncoder().encode(body).length)

function requestOf({ method, url, httpVersion = 'HTTP/1.1', headers, body }: HopRequest) {
  return {
    method,
    url,
    httpVersion,
    cookies: [],
    headers: pairs(headers),
    queryString: pairs(parseUrl(url)?.searchParams ?? []),
    postData: body === undefined ? undefined : { mimeType: headerValue(headers, 'content-type') ?? '', text: body },
    headersSize: -1,
    bodySize: sizeOf(body),
  }
}

function responseOf({ status, statusText = '', headers, body }: HopResponse = { status: 0, headers: [] }) {
  return {
    status,
    statusText,
    httpVersion: 'HTTP/1.1',
    cookies: [],
    headers: pairs(headers),
    content: { size: sizeOf(body), mimeType: headerValue(headers, 'content-type') ?? '', text: body },
    redirectURL: headerValue(headers, 'location') ?? '',
    headersSize: -1,
    bodySize: -1,
  }
}
