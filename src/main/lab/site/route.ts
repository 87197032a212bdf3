import type { IncomingMessage, ServerResponse } from 'node:http'
import { messageOf } from '../../../shared/errors'
import { parseUrl } from '../../../shared/http/url'
import { isWithin, type LabRequest, type LabResponse, type Mount, toDescription } from './http'

const BODY_LIMIT = 1024 * 1024
const EXPOSED_HEADERS = 'WWW-Authenticate, Link, DPoP-Nonce'

function failure(status: number, error: string, description: string): LabResponse {
  return { status, json: { error, error_description: toDescription(description) } }
}

async function readBody(incoming: IncomingMessage): Promise<string | undefined> {
  const chunks: Buffer[] = []
  let size = 0
  for await (const chunk of incoming.iterator({ destroyOnReturn: false })) {
    size += chunk.length
    if (size > BODY_LIMIT) return undefined
    chunks.push(chunk)
  }
  return Buffer.concat(chunks).toString()
}

function findMount(mounts: Mount[], path: string): Mount | undefined {
  const claims = mounts.flatMap((mount) => mount.paths.map((base) => ({ mount, base })))
  return claims.filter(({ base }) => isWithin(path, base)).sort((a, b) => b.base.length - a.base.length)[0]?.mount
}

/** Scripts on any origin may call the lab, and may read the headers that OAuth needs. */
function allowCrossOrigin({ method, incoming, response }: LabRequest): LabResponse | undefined {
  const { origin, 'access-control-request-method': wanted } = incoming.headers
  if (origin === undefined) return undefined
  response.setHeader('Access-Control-Allow-Origin', '*')
  response.setHeader('Access-Control-Expose-Headers', EXPOSED_HEADERS)
  if (method !== 'OPTIONS' || !wanted) return undefined
  const headers = incoming.headers['access-control-request-headers'] ?? 'authorization'
  return { status: 204, headers: { 'Access-Control-Allow-Methods': wanted, 'Access-Control-Allow-Headers': headers } }
}

async function answer(mounts: Mount[], request: LabRequest): Promise<LabResponse | undefined> {
  const preflight = allowCrossOrigin(request)
  if (preflight) return preflight
  const mount = findMount(mounts, request.url.pathname)
  if (!mount) return failure(404, 'not_found', `Nothing is served at ${request.url.pathname}.`)
  request.response.setHeader('Date', new Date(mount.now() * 1000).toUTCString())
  return mount.handle(request).catch((error) => failure(500, 'server_error', messageOf(error)))
}

function write(response: ServerResponse, { status, headers, json }: LabResponse): void {
  response.statusCode = status
  for (const [name, value] of Object.entries(headers ?? {})) response.setHeader(name, value)
  if (json) response.setHeader('Content-Type', 'application/json')
  response.end(json && JSON.stringify(json))
}

export function routeRequests(origin: string, mounts: Mount[], observe?: (request: LabRequest) => Promise<void>) {
  async function route(incoming: IncomingMessage, response: ServerResponse): Promise<void> {
    const url = incoming.url?.startsWith('/') ? parseUrl(origin + incoming.url) : undefined
    if (!url) return write(response, failure(400, 'invalid_request', 'The request target is not a path.'))
    const body = await readBody(incoming)
    if (body === undefined) {
      response.setHeader('Connection', 'close')
      return write(response, failure(413, 'invalid_request', 'The body is over the limit of 1 MB.'))
    }
    const request = { method: incoming.method ?? 'GET', url, body, incoming, response }
    await observe?.(request)
    const result = await answer(mounts, request)
    if (result) write(response, result)
  }
  return (incoming: IncomingMessage, response: ServerResponse) => {
    route(incoming, response).catch(() => response.destroy())
  }
}
