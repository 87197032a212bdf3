import { createServer } from 'node:net'
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { deadOrigin, listenForTest, redirect, reply, startSite } from '../../support/sites'
import { get, openTransport } from './open-transport'

const fetchFrom = async (route, options = {}) => {
  const { origin } = await startSite({ '/': route })
  return (await openTransport({ typed: [origin], ...options }).send(get(origin))).hop
}

test('records a request and its answer, with headers as they were sent', async () => {
  const site = await startSite({
    '/a': (_, out) => void out.writeHead(201, ['X-Twice', '1', 'x-twice', '2']).end('made'),
  })
  const transport = openTransport({ typed: [site.origin] })
  const request = { method: 'POST', url: `${site.origin}/a?b=c`, headers: [['Content-Length', '999']], body: 'é' }
  const { index, hop } = await transport.send(request, { sender: 'someone' })

  expect(site.seen[0]).toMatchObject({ body: 'é', headers: { 'content-length': '2', 'user-agent': 'Hopscope' } })
  expect(hop).toMatchObject({ sender: 'someone', address: { ip: '127.0.0.1', class: 'loopback', chosen: 'typed' } })
  expect(hop.response).toMatchObject({ status: 201, body: 'made' })
  expect(hop.response.headers.slice(0, 2)).toEqual([
    ['X-Twice', '1'],
    ['x-twice', '2'],
  ])
  expect(transport.recorder.trace.hops[index]).toEqual(hop)
})

test('uses a connection again, and opens another when the server has closed it', async () => {
  const site = await startSite({ '/': () => ({}), '/last': () => reply(200, {}, { Connection: 'close' }) })
  const transport = openTransport({ typed: [site.origin] })
  for (const path of ['/', '/last', '/'])
    expect((await transport.send(get(site.origin + path))).hop.error).toBeUndefined()
  const [first, second, third] = site.seen.map(({ socket }) => socket)
  expect(second).toBe(first)
  expect(third).not.toBe(first)
})

test.for([
  ['GET', undefined, 3],
  ['POST', 'reset', 2],
])('a %s that meets a dying connection is sent again only if that is safe', async ([method, kind, count]) => {
  const site = await startSite({ '/': ({ socket }) => (site.seen.length === 2 ? void socket.destroy() : {}) })
  const transport = openTransport({ typed: [site.origin] })
  await transport.send(get(site.origin))
  expect((await transport.send({ ...get(site.origin), method })).hop.error?.kind).toBe(kind)
  expect(site.seen).toHaveLength(count)
})

test('follows no redirect', async () => {
  expect((await fetchFrom(() => redirect('/elsewhere'))).response.status).toBe(302)
})

test.for([
  ['gzip', gzipSync],
  ['deflate', deflateSync],
  ['deflate', deflateRawSync],
  ['br', brotliCompressSync],
])('unpacks %s', async ([encoding, pack]) => {
  expect((await fetchFrom(() => reply(200, pack('plain'), { 'Content-Encoding': encoding }))).response.body).toBe(
    'plain',
  )
})

test('decodes the declared character set, drops a byte-order mark and leaves binary out', async () => {
  const latin = { 'Content-Type': 'text/plain; charset=ISO-8859-1' }
  expect((await fetchFrom(() => reply(200, Buffer.from('caf\xe9', 'latin1'), latin))).response.body).toBe('café')
  expect((await fetchFrom(() => reply(200, '\ufeff{}'))).response.body).toBe('{}')
  expect((await fetchFrom(() => reply(200, Buffer.from([0x89, 0, 1])))).response.body).toBeUndefined()
})

test('takes the first event of a stream for the answer', async () => {
  const hop = await fetchFrom(
    (_, out) => void out.writeHead(200, { 'Content-Type': 'text/event-stream' }).write('data: 1\n\n'),
  )
  expect(hop.error).toBeUndefined()
  expect(hop.response).toMatchObject({ body: 'data: 1\n\n', truncated: true })
})

test('gives up on silence', async () => {
  expect((await fetchFrom(() => undefined, { timeout: 0.2 })).error.kind).toBe('timeout')
})

test('the time-out covers a slow drip', async () => {
  const drip = (_, out) => {
    const timer = setInterval(() => out.write('.'), 10)
    out.on('close', () => clearInterval(timer))
  }
  expect((await fetchFrom(drip, { timeout: 0.5 })).error.kind).toBe('timeout')
})

test('stops reading an endless body, and keeps its start', async () => {
  const endless = (_, out) => {
    const more = () => out.write('x'.repeat(1 << 16), (error) => error || more())
    more()
  }
  const hop = await fetchFrom(endless, { timeout: 100 })
  expect(hop.error.kind).toBe('too-large')
  expect(hop.response).toMatchObject({ status: 200, truncated: true, body: 'x'.repeat(16 * 1024) })
})

test('refuses a compressed bomb, and a body that is not what its encoding says', async () => {
  const gzip = { 'Content-Encoding': 'gzip' }
  expect((await fetchFrom(() => reply(200, gzipSync(Buffer.alloc(11 << 20)), gzip))).error.kind).toBe('too-large')
  expect((await fetchFrom(() => reply(200, 'plain', gzip))).error.kind).toBe('malformed')
})

test.for([
  ['malformed', 'http', (socket) => socket.end('SSH-2.0-OpenSSH\r\n')],
  ['reset', 'http', (socket) => socket.destroy()],
  ['reset', 'http', (socket) => socket.end('HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\nhalf')],
  ['reset', 'http', (socket) => socket.end('HTTP/1.1 101 Switching\r\nConnection: upgrade\r\nUpgrade: x\r\n\r\n')],
  ['tls', 'https', (socket) => socket.end('HTTP/1.1 400 Bad Request\r\n\r\n')],
])('names a broken server: %s over %s', async ([kind, scheme, misbehave]) => {
  const url = `${scheme}://127.0.0.1:${await listenForTest(createServer((socket) => socket.once('data', () => misbehave(socket))))}`
  expect((await openTransport({ typed: [url] }).send(get(url))).hop.error.kind).toBe(kind)
})

test('explains a closed port, an unknown name and a request that HTTP cannot carry', async () => {
  const [dead, { origin, seen }] = [await deadOrigin(), await startSite()]
  const resolve = () => Promise.reject(Object.assign(new Error('no'), { code: 'ENOTFOUND' }))
  const transport = openTransport({ typed: [dead, origin], resolve })
  const errorOf = async (request) => (await transport.send(request)).hop.error
  expect(await errorOf(get(dead))).toMatchObject({ kind: 'refused', code: 'ECONNREFUSED' })
  expect(await errorOf(get('https://nowhere.test'))).toMatchObject({
    kind: 'dns',
    message: expect.stringContaining('nowhere.test'),
  })
  expect((await errorOf(get('data:text/plain,x'))).message).toContain('not an http or https URL')
  expect((await errorOf({ ...get(origin), headers: [['A', 'b\r\nC: d']] })).message).toContain('cannot be sent')
  expect(seen).toEqual([])
})

test('can be cancelled while it waits', async () => {
  const cancellation = new AbortController()
  expect((await fetchFrom(() => cancellation.abort(), { signal: cancellation.signal })).error.kind).toBe('cancelled')
})

test('sends nothing to a discovered host that is more private than the typed one', async () => {
  const site = await startSite({ '/': () => ({}) })
  const lab = { ca: '', closed: false, hosts: { 'api.example': { port: site.port, class: 'public' } } }
  const send = async (options) =>
    (await openTransport({ lab, typed: ['https://api.example'], ...options }).send(get(site.origin))).hop

  expect(await send({})).toMatchObject({
    error: { kind: 'address-policy' },
    address: { class: 'loopback', limit: 'public' },
  })
  expect(site.seen).toEqual([])
  expect((await send({ allowHosts: ['127.0.0.1'] })).response.status).toBe(200)
  expect((await send({ overrides: ['address-policy'] })).response.status).toBe(200)
})
