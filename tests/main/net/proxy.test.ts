import { createServer } from 'node:http'
import { connect } from 'node:net'
import { expect, test } from 'vitest'
import { authorityPem, serverCertificate } from '../../../src/main/lab/site/certificates'
import { proxyFor } from '../../../src/main/net/proxy'
import { deadOrigin, listenForTest, startSite } from '../../support/sites'
import { get, openTransport } from './open-transport'

/** It tunnels every name to one loopback port, and answers plain requests itself. */
async function startProxy(targetPort, status = 200) {
  const seen = []
  const note = ({ url, headers }) => seen.push({ url, credentials: headers['proxy-authorization'] })
  const server = createServer((request, response) => note(request) && response.end('from the proxy'))
  server.on('connect', (request, socket) => {
    note(request)
    socket.write(`HTTP/1.1 ${status} Status\r\n\r\n`)
    if (status === 200) socket.pipe(connect(targetPort, '127.0.0.1').on('error', () => {})).pipe(socket)
  })
  return { url: `http://ann:p%40ss@127.0.0.1:${await listenForTest(server)}`, seen }
}

const resolve = () => Promise.reject(new Error('A name behind a proxy must not be looked up.'))

test('tunnels https, checks the far certificate, and keeps the proxy password out of the trace', async () => {
  const site = await startSite({ '/': () => ({}) }, await serverCertificate('api.test', 'valid'))
  const proxy = await startProxy(site.port)
  const { hop } = await openTransport({ env: { HTTPS_PROXY: proxy.url }, ca: await authorityPem(), resolve }).send(
    get('https://api.test/'),
  )

  expect(hop).toMatchObject({ response: { status: 200 }, tls: { trusted: true } })
  expect(hop.address).toEqual({ chosen: 'discovered', limit: 'public', viaProxy: true })
  expect(proxy.seen).toEqual([{ url: 'api.test:443', credentials: `Basic ${btoa('ann:p@ss')}` }])
  expect(site.seen[0].headers['proxy-authorization']).toBeUndefined()
  expect(JSON.stringify(hop)).not.toMatch(/proxy-auth|p%40ss/i)
})

test('hands plain http to the proxy by its full URL', async () => {
  const proxy = await startProxy()
  const { hop } = await openTransport({ proxy: proxy.url, typed: ['http://api.test'], resolve }).send(
    get('http://api.test/a?b'),
  )
  expect(hop.response.body).toBe('from the proxy')
  expect(proxy.seen[0].url).toBe('http://api.test/a?b')
})

test('is never used for loopback', async () => {
  const [site, proxy] = [await startSite({ '/': () => ({}) }), await startProxy()]
  await openTransport({ proxy: proxy.url, typed: [site.origin] }).send(get(site.origin))
  expect([site.seen.length, proxy.seen.length]).toEqual([1, 0])
})

test("tells the proxy's failures from the server's", async () => {
  const errorVia = async (proxy) => (await openTransport({ proxy, resolve }).send(get('https://api.test/'))).hop.error
  expect(await errorVia((await startProxy(0, 407)).url)).toMatchObject({
    kind: 'proxy',
    message: expect.stringContaining('407'),
  })
  expect(await errorVia(await deadOrigin())).toMatchObject({ kind: 'proxy', code: 'ECONNREFUSED' })
})

test.for([
  ['*', 'https://a.example', false],
  ['example.com', 'https://api.example.com', false],
  ['.example.com', 'https://example.com', false],
  ['*.Example.com, other', 'https://api.example.com', false],
  ['example.com', 'https://notexample.com', true],
  ['example.com:8443', 'https://example.com', true],
  ['example.com:8443', 'https://example.com:8443', false],
  ['10.0.0.0/8', 'https://10.1.2.3', false],
  ['10.0.0.0/8', 'https://[fd00::1]', true],
  ['fd00::1', 'https://[fd00::1]', false],
])('NO_PROXY=%s for %s', ([NO_PROXY, url, proxied]) => {
  expect(proxyFor(new URL(url), undefined, { https_proxy: 'proxy.test:3128', NO_PROXY })?.port === '3128').toBe(proxied)
})

test("the flow's setting wins, and must be http or https", () => {
  const url = new URL('https://a.example')
  expect(proxyFor(url, 'none', { HTTPS_PROXY: 'proxy.test' })).toBeUndefined()
  expect(() => proxyFor(url, 'socks5://proxy.test', {})).toThrow('http or https')
})
