import type { ServerResponse } from 'node:http'
import type { TLSSocket } from 'node:tls'
import type { Header } from '../../../shared/http/headers'
import type { HopResponse, TlsFacts } from '../../../shared/trace/types'
import { type LabRequest, peerCertificate } from './http'
import type { Engine } from './site'

/** Marks the lab's own requests, which the engine's transport has recorded already. */
export const LAB_USER_AGENT = 'hopscope-lab'

function tlsFacts({ incoming }: LabRequest): TlsFacts | undefined {
  const socket = incoming.socket as TLSSocket
  if (!socket.encrypted) return undefined
  return {
    trusted: true,
    protocol: socket.getProtocol() ?? undefined,
    cipher: socket.getCipher().name,
    clientCertificate: peerCertificate(incoming)?.thumbprint,
  }
}

function responseOf(response: ServerResponse, body: unknown): HopResponse {
  const headers = Object.entries(response.getHeaders()).flatMap(([name, value]) =>
    [value ?? []].flat().map((item): Header => [name, String(item)]),
  )
  return { status: response.statusCode, headers, body: typeof body === 'string' ? body : '' }
}

/** Records a request from another program, as the server sees it. */
export async function watchRequest(engine: Engine, request: LabRequest): Promise<void> {
  const { incoming, response } = request
  if (incoming.headers['user-agent'] === LAB_USER_AGENT || request.url.pathname === '/favicon.ico') return
  const startedAt = Date.now()
  const raw = incoming.rawHeaders
  const headers = raw.flatMap((name, at): Header[] => (at % 2 ? [] : [[name, raw[at + 1] ?? '']]))
  const index = await engine.arrived({
    startedAt,
    sender: incoming.headers['sec-fetch-mode'] === 'navigate' ? 'browser' : 'client',
    request: { method: request.method, url: request.url.href, headers, body: request.body || undefined },
    tls: tlsFacts(request),
  })

  // Every lab response is written by one call. The hop is finished first, so that no caller can outrun its record.
  const end = response.end.bind(response)
  response.end = ((body?: string) => {
    const finished = { durationMs: Date.now() - startedAt, response: responseOf(response, body) }
    void engine.answered(index, finished).finally(() => end(body))
    return response
  }) as typeof response.end
  response.on('close', () => {
    if (response.writableEnded) return
    const error = { kind: 'reset', message: 'The connection closed before the lab had answered.' } as const
    void engine.answered(index, { durationMs: Date.now() - startedAt, error })
  })
}
