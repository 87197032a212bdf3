import type { Dispatcher } from 'undici'
import Client from 'undici/lib/dispatcher/client.js'
import { type Header, headerValue, mediaType } from '../../shared/http/headers'
import type { Hop, HopRequest, HopResponse } from '../../shared/trace/types'
import { BODY_LIMIT, bodyText, decompress, tooLarge } from './body'
import type { Line } from './dial'
import { NetworkFailure } from './failure'
import { proxyHeaders } from './proxy'

/** Filled in as the response arrives, so that a failure keeps the evidence up to that point. */
export type Progress = Pick<Hop, 'response'> & { timings: NonNullable<Hop['timings']> }

/** They describe one message on one connection, so undici writes them itself. */
const FRAMING = /^(content-length|transfer-encoding|connection|keep-alive|upgrade|expect|:.*)$/i
const KEPT_OF_A_FAILED_BODY = 16 * 1024
const HEADER_LIMIT = 256 * 1024

function pairs(raw: Dispatcher.DispatchController['rawHeaders']): Header[] {
  const texts = Array.isArray(raw) ? raw.map((part) => part.toString('latin1')) : []
  return texts.flatMap((name, at): Header[] => (at % 2 === 0 ? [[name, texts[at + 1] ?? '']] : []))
}

/** One socket, and the undici client that speaks HTTP on it. */
export class Connection {
  /** Whether any of the current request has gone out. */
  written = false
  private readonly client: Client

  constructor(
    readonly line: Line,
    origin: string,
  ) {
    let used = false
    this.client = new Client(origin, {
      headersTimeout: 0,
      bodyTimeout: 0,
      maxHeaderSize: HEADER_LIMIT,
      connect: (_options, done) =>
        queueMicrotask(() => {
          if (!used && this.open) done(null, line.socket)
          else done(new NetworkFailure('reset', 'The server closed the connection before it had answered.'), null)
          used = true
        }),
    })
  }

  get open(): boolean {
    return this.line.socket.writable && !this.line.socket.readableEnded
  }

  close(): void {
    this.client.destroy(() => undefined)
    this.line.socket.destroy()
  }

  /** `proxy` is set when the socket leads to a proxy that takes plain http requests by their full URL. */
  async exchange(request: HopRequest, progress: Progress, proxy?: URL): Promise<void> {
    const url = new URL(request.url)
    const headers = request.headers.filter(([name]) => !FRAMING.test(name))
    if (!headerValue(headers, 'host')) headers.unshift(['Host', url.host])
    if (proxy) headers.push(...Object.entries(proxyHeaders(proxy)))
    const path = `${proxy ? url.origin : ''}${url.pathname}${url.search}`
    const options = { path, method: request.method, headers: headers.flat(), body: request.body || null }

    const bytes = await this.receive(options, progress)
    const response = progress.response as HopResponse
    response.body = undefined
    response.body = bodyText(await decompress(bytes, response.headers), response.headers)
  }

  private receive(options: Dispatcher.DispatchOptions, progress: Progress): Promise<Buffer> {
    const start = performance.now()
    const chunks: Buffer[] = []
    let size = 0
    this.written = false
    return new Promise((resolve, reject) => {
      this.client.dispatch(options, {
        onRequestStart: () => {
          this.written = true
        },
        onResponseStart: (controller, status, _parsed, statusText) => {
          if (status < 200) return
          progress.timings.wait = performance.now() - start
          progress.response = { status, statusText, headers: pairs(controller.rawHeaders), truncated: true }
        },
        onResponseData: (controller, chunk) => {
          const response = progress.response as HopResponse
          chunks.push(chunk)
          if (size < KEPT_OF_A_FAILED_BODY) {
            response.body = bodyText(Buffer.concat(chunks).subarray(0, KEPT_OF_A_FAILED_BODY), response.headers)
          }
          size += chunk.length
          if (size > BODY_LIMIT) return controller.abort(tooLarge('passed'))
          // An event stream has no end, and its first event is proof enough that the call worked.
          if (mediaType(response.headers) === 'text/event-stream' && /\n\r?\n/.test(response.body ?? '')) {
            resolve(Buffer.concat(chunks))
            this.close()
          }
        },
        onResponseEnd: () => {
          delete progress.response?.truncated
          progress.timings.receive = performance.now() - start - (progress.timings.wait ?? 0)
          resolve(Buffer.concat(chunks))
        },
        onResponseError: (_controller, error) => reject(error),
      })
    })
  }
}
