import { once } from 'node:events'
import { createServer } from 'node:http'
import { createServer as createSecureServer } from 'node:https'
import { onTestFinished } from 'vitest'

/** Listens on loopback until the test ends. Resolves to the port. */
export async function listenForTest(server) {
  const sockets = new Set()
  server.on('connection', (socket) => sockets.add(socket.on('error', () => {})))
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => {
    server.close()
    for (const socket of sockets) socket.destroy()
  })
  return server.address().port
}

/**
 * A server for one test. A route takes `{ url, params, headers, body, socket }` and the response, and returns JSON or
 * `reply(…)`, or nothing if it has answered by itself. `seen` lists the requests.
 */
export async function startSite(routes = {}, tls?) {
  const seen = []
  const handle = async (incoming, outgoing) => {
    const url = new URL(incoming.url, site.origin)
    const body = Buffer.concat(await incoming.toArray()).toString()
    const { method, headers, socket } = incoming
    const request = {
      method,
      url,
      path: url.pathname,
      params: new URLSearchParams(body || url.search),
      headers,
      body,
      socket,
    }
    seen.push(request)
    const answer = await (routes[url.pathname] ?? routes['*'] ?? (() => reply(404)))(request, outgoing)
    if (answer === undefined) return
    const { status, headers: extra, content } = answer instanceof Reply ? answer : reply(200, answer)
    const isText = typeof content === 'string' || Buffer.isBuffer(content)
    outgoing.writeHead(status, {
      'Content-Type': isText ? 'text/html' : 'application/json',
      'Cache-Control': 'no-store',
      ...extra,
    })
    outgoing.end(isText ? content : JSON.stringify(content))
  }
  const server = tls
    ? createSecureServer({ cert: tls.certificate, key: tls.privateKey, ...tls }, handle)
    : createServer(handle)
  const port = await listenForTest(server)
  const requestsTo = (path) => seen.filter((request) => request.path === path)
  const site = { origin: `${tls ? 'https' : 'http'}://127.0.0.1:${port}`, port, routes, seen, requestsTo }
  return site
}

class Reply {
  constructor(
    readonly status,
    readonly content,
    readonly headers,
  ) {}
}

export function reply(status, content = '', headers = {}) {
  return new Reply(status, content, headers)
}

export function redirect(location, status = 302, headers = {}) {
  return reply(status, '', { Location: String(location), ...headers })
}

/** A loopback origin where nothing listens. */
export async function deadOrigin() {
  const server = createServer()
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return `http://127.0.0.1:${port}`
}
