import { type Header, headerValue, mediaType } from '../../../shared/http/headers'
import { isLoopbackHost, parseUrl } from '../../../shared/http/url'
import type { Hop, HopRequest, HopResponse } from '../../../shared/trace/types'
import { FORM_TYPE, limitBody } from '../har/bodies'
import { missingRequest, pastedHop, UNKNOWN_HOST } from './pasted'

export const REQUEST_LINE =
  /^(GET|POST|PUT|PATCH|DELETE|HEAD|OPTIONS|CONNECT) +(\/\S*|https?:\/\/\S+|[\w.-]+:\d+)(?: +(HTTP\/[\d.]+))?\s*$/
const STATUS_LINE = /^HTTP\/[\d.]+ +([1-5]\d\d)\b(.*)$/
const HEADER_LINE = /^(:?[\w!#$%'*+.^`|~-]+):(?!\/\/)(.*)$/
const SEPARATOR_LINE = /^\s*(-{3,}|={3,}|#{3,}.*)\s*$/

interface Message {
  start: string
  /** The lines after the start line, less the start line's indentation. */
  lines: string[]
}

/** Requests and responses as tools show them, or as specifications print them: indented, with long lines wrapped. */
export function parseMessages(text: string, scheme?: string): Hop[] {
  const hops: Hop[] = []
  let host = UNKNOWN_HOST
  for (const message of splitMessages(text)) {
    if (!STATUS_LINE.test(message.start)) {
      const request = readRequest(message, host, scheme)
      host = parseUrl(request.url)?.host ?? host
      hops.push(pastedHop(request))
      continue
    }
    const response = readResponse(message)
    if (response.status < 200 && response.status !== 101) continue
    const asked = hops.at(-1)?.response ? undefined : hops.pop()
    hops.push(pastedHop(asked?.request ?? missingRequest(), response))
  }
  return hops.filter(({ request, response }) => request.method !== 'CONNECT' || response?.status !== 200)
}

function splitMessages(text: string): Message[] {
  const messages: Message[] = []
  let indent = 0
  // A body with no final line break runs straight into the next status line.
  for (const line of text.replace(/([}>])(HTTP\/[\d.]+ [1-5]\d\d)/g, '$1\n$2').split('\n')) {
    const start = line.trimStart()
    if (REQUEST_LINE.test(start) || STATUS_LINE.test(start)) {
      indent = line.length - start.length
      messages.push({ start, lines: [] })
    } else if (!SEPARATOR_LINE.test(line)) {
      messages.at(-1)?.lines.push(line.slice(Math.min(indent, line.length - start.length)))
    }
  }
  return messages
}

function readRequest({ start, lines }: Message, lastHost: string, scheme?: string): HopRequest {
  const wrapped = start.includes(' HTTP/')
    ? 0
    : Math.max(
        0,
        [...lines, ''].findIndex((line) => !/^\s+\S|^[&?]/.test(line)),
      )
  const whole =
    start.trimEnd() +
    lines
      .slice(0, wrapped)
      .map((line) => line.trim())
      .join('')
  const isWrapped = REQUEST_LINE.test(whole)
  const [, method = 'GET', target = '/', httpVersion] = REQUEST_LINE.exec(isWrapped ? whole : start) ?? []
  const { headers, body } = readFields(lines.slice(isWrapped ? wrapped : 0))
  const host = headerValue(headers, 'host') ?? headerValue(headers, ':authority') ?? lastHost
  const origin = `${headerValue(headers, ':scheme') ?? scheme ?? likelyScheme(host)}://${host}`
  const request: HopRequest = {
    method,
    url: target.startsWith('/') ? origin + target : target,
    headers: headers.filter(([name]) => !name.startsWith(':')),
  }
  if (httpVersion) request.httpVersion = httpVersion
  const type = mediaType(headers)
  if (!body || (!type && (method === 'GET' || method === 'HEAD'))) return request
  const isForm = (type ?? FORM_TYPE) === FORM_TYPE && /^[\w.%-]+=/.test(body)
  return { ...request, body: isForm ? unwrapForm(body) : body }
}

/** The request line does not say, and to guess http for a real server would raise a false alarm. */
function likelyScheme(host: string): string {
  const url = parseUrl(`https://${host}`)
  return url && (url.port === '80' || (isLoopbackHost(url.hostname) && !host.endsWith('443'))) ? 'http' : 'https'
}

/** A form holds no line breaks, so any are wrapping; what follows an empty line is prose. */
function unwrapForm(body: string): string {
  const lines = body.split('\n').map((line) => line.trim())
  return lines.slice(0, lines.includes('') ? lines.indexOf('') : undefined).join('')
}

function readResponse({ start, lines }: Message): HopResponse {
  const [, status, reason = ''] = STATUS_LINE.exec(start) ?? []
  const { headers, body } = readFields(lines)
  const text = headerValue(headers, 'transfer-encoding') ? withoutChunkSizes(body) : body
  const isEmpty = headerValue(headers, 'content-length') === '0'
  const response: HopResponse = { status: Number(status), headers, ...limitBody(isEmpty ? '' : text || undefined) }
  return reason.trim() ? { ...response, statusText: reason.trim() } : response
}

function withoutChunkSizes(body: string): string {
  if (!/^[0-9a-f]+\n/i.test(body)) return body
  return trimAfterJson(`\n${body}\n`.replace(/\n[0-9a-f]+\n/gi, '').trim())
}

function readFields(lines: string[]): { headers: Header[]; body: string } {
  const headers: Header[] = []
  let at = 0
  for (const line of lines) {
    const [, name, value = ''] = HEADER_LINE.exec(line) ?? []
    const last = headers.at(-1)
    if (name) headers.push([name, value.trim()])
    else if (last && /^\s+[^\s{]/.test(line)) last[1] += (/[,;]$|^\w+$/.test(last[1]) ? ' ' : '') + line.trim()
    else break
    at++
  }
  return { headers, body: trimAfterJson(lines.slice(at).join('\n').trim()) }
}

/** Drops a shell prompt or a remark that follows a JSON body. */
export function trimAfterJson(body: string): string {
  if (!body.startsWith('{')) return body
  let depth = 0
  let inString = false
  for (let at = 0; at < body.length; at++) {
    const character = body[at]
    if (inString && character === '\\') at++
    else if (character === '"') inString = !inString
    else if (!inString && character === '{') depth++
    else if (!inString && character === '}' && --depth === 0) return body.slice(0, at + 1)
  }
  return body
}
