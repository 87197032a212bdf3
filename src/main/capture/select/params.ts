import { parseJsonObject } from '../../../shared/json'
import type { HopRequest } from '../../../shared/trace/types'

/** The parameters in a URL's query and fragment. */
export function urlParams(url: string): URLSearchParams {
  const start = url.search(/[?#]/)
  return new URLSearchParams(start < 0 ? '' : url.slice(start + 1).replace(/#(\/[^?]*\?)?|^\/[^?]*\?/, '&'))
}

/** Every parameter of a request, wherever and however it was sent: a client that gets that wrong is still a client. */
export function requestParams({ url, body }: HopRequest): URLSearchParams {
  const params = urlParams(url)
  for (const [name, value] of bodyParams(body ?? '')) params.append(name, value)
  return params
}

function bodyParams(body: string): Iterable<[string, string]> {
  const json = parseJsonObject(body)
  if (json) return Object.entries(json).map(([name, value]) => [name, typeof value === 'string' ? value : ''])
  if (!body.startsWith('--')) return new URLSearchParams(body.trim())
  const parts = body.matchAll(/; name="([^"]{1,100})"\r?\n\r?\n([^\r\n]*)/g)
  return [...parts].map(([, name = '', value = '']) => [name, value])
}

export function isAuthorizationRequest(params: URLSearchParams): boolean {
  const has = (name: string) => params.has(name)
  if (has('grant_type')) return false
  if (has('response_type')) return ['client_id', 'redirect_uri', 'scope', 'state'].some(has)
  return has('client_id') && ['redirect_uri', 'request_uri', 'request', 'code_challenge'].some(has)
}
