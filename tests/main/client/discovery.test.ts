import { describe, expect, test } from 'vitest'
import { deadOrigin, redirect, reply, startSite } from '../../support/sites'
import { formOf, run, startApi, startServer, startWorld } from './world'

const METADATA = '/.well-known/oauth-authorization-server'
const RESOURCE_METADATA = '/.well-known/oauth-protected-resource'

function refuseWith(api, headers, status = 401) {
  api.routes['/data'] = (request) => (api.grantOf(request) ? {} : reply(status, {}, headers))
}

describe('finds the server', () => {
  test("by the challenge's resource metadata, and sends the resource exactly as advertised", async () => {
    const { api, server } = await startWorld()
    Object.assign(api.metadata, { resource: api.origin, scopes_supported: ['a', 'b'] })
    const { stop, hops } = await run(`${api.url}?page=2`)
    expect(stop).toBeUndefined()
    expect(hops.map((hop) => hop.response.status)).toEqual([401, 200, 200, 201, 302, 200, 200])
    expect(formOf(server.requestsTo('/authorize')[0])).toMatchObject({
      resource: api.origin,
      scope: 'a b',
      code_challenge_method: 'S256',
    })
    expect(formOf(server.requestsTo('/token')[0]).resource).toBe(api.origin)
  })

  test("by the well-known path, then the host's", async () => {
    const { api } = await startWorld()
    refuseWith(api, {})
    expect((await run(api.url)).stop).toBeUndefined()
    api.routes[`${RESOURCE_METADATA}/data`] = undefined
    api.routes[RESOURCE_METADATA] = () => ({ ...api.metadata, resource: api.origin })
    expect((await run(api.url)).stop).toBeUndefined()
  })

  test('by `issuer`, among several schemes and on a 400', async () => {
    const { api, server } = await startWorld()
    refuseWith(
      api,
      { 'WWW-Authenticate': `Basic realm="a, issuer=b", Bearer scope="read", issuer="${server.issuer}"` },
      400,
    )
    expect((await run(`${api.url}?q=1`)).stop).toBeUndefined()
    expect(formOf(server.requestsTo('/authorize')[0])).toMatchObject({ resource: api.url, scope: 'read' })
  })

  test('by `Link`, with credentials kept for the issuer that the document names', async () => {
    const { api, server } = await startWorld()
    refuseWith(api, {
      Link: `<${api.origin}/>; rel="resource_uri", <${server.origin}${METADATA}>; rel="oauth_server_metadata_uri"`,
    })
    expect((await run(api.url, { clients: { [server.issuer]: { id: 'app' } } })).stop).toBeUndefined()
    expect(formOf(server.requestsTo('/token')[0])).toMatchObject({ resource: `${api.origin}/`, client_id: 'app' })
  })

  test('with a tenant path, trying the inserted forms before the appended one', async () => {
    const server = await startServer()
    const issuer = `${server.origin}/t1`
    server.routes['/t1/.well-known/openid-configuration'] = () => ({ ...server.metadata, issuer })
    const api = await startApi([{ ...server, issuer }])
    expect((await run(api.url, { grant: 'client_credentials' })).stop).toBeUndefined()
    expect(server.seen.slice(0, 3).map(({ path }) => path)).toEqual([
      `${METADATA}/t1`,
      '/.well-known/openid-configuration/t1',
      '/t1/.well-known/openid-configuration',
    ])
  })

  test('at the URL actually called, after a redirect that leaves its headers behind', async () => {
    const { api } = await startWorld()
    const old = await startSite({ '/': () => redirect(api.url, 308) })
    const { stop } = await run(old.origin, { request: { url: old.origin, headers: { 'X-Key': 'k' } } })
    expect(stop).toBeUndefined()
    expect(old.seen.map(({ headers }) => [headers['x-key'], headers.authorization])).toEqual([['k', undefined]])
    expect(api.seen.filter(({ headers }) => headers['x-key'])).toEqual([])
  })

  test('but an issuer known in advance wins', async () => {
    const [known, named] = [await startServer(), await startServer()]
    const api = await startApi([named])
    await run(api.url, { issuer: known.issuer })
    expect([known.requestsTo('/token').length, named.seen.length]).toEqual([1, 0])
  })

  test('or needs no metadata, when the endpoints are set by hand', async () => {
    const { api, server } = await startWorld()
    const settings = {
      endpoints: { token_endpoint: `${server.origin}/token` },
      omitResource: true,
      tokenParams: { audience: 'x' },
      headers: { 'X-Tenant': 't' },
    }
    const flow = {
      grant: 'client_credentials',
      clients: { '*': { id: 'app' } },
      servers: { [server.issuer]: settings },
    }
    expect((await run(api.url, flow)).stop).toBeUndefined()
    expect(server.seen.map(formOf)).toEqual([{ grant_type: 'client_credentials', audience: 'x', client_id: 'app' }])
    expect(server.seen[0].headers['x-tenant']).toBe('t')
  })
})

describe('stops before a secret leaves', () => {
  const link = (uri, server) => ({
    Link: `<${uri}>; rel="resource_uri", <${server.origin}${METADATA}>; rel="oauth_server_metadata_uri"`,
  })
  const answerWith = (server, changes) => {
    server.routes['/authorize'] = ({ params }) => redirect(server.callbackFor(params, changes))
  }

  test.for([
    ['resource-metadata-matches', ({ api }) => Object.assign(api.metadata, { resource: 'https://other.example/data' })],
    ['resource-uri-host', ({ api, server }) => refuseWith(api, link('https://other.example/data', server))],
    ['resource-uri-covers', ({ api, server }) => refuseWith(api, link(`${api.origin}/dat`, server))],
    ['issuer-matches', ({ server }) => Object.assign(server.metadata, { issuer: `${server.issuer}/` })],
    ['state-matches', ({ server }) => answerWith(server, { state: 'another' })],
    ['response-issuer', ({ server }) => answerWith(server, { iss: 'https://other.example' })],
  ])('on %s, unless that check is overridden', async ([check, spoil]) => {
    const world = await startWorld()
    spoil(world)
    expect((await run(world.api.url)).stop).toMatchObject({ reason: 'refused', check })
    expect(world.server.requestsTo('/token')).toEqual([])
    expect((await run(world.api.url, {}, { overrides: [check] })).stop?.check).not.toBe(check)
  })

  test('on a resource that only covers the URL, if the flow is strict', async () => {
    const { api } = await startWorld()
    api.metadata.resource = api.origin
    expect((await run(api.url, { strict: true })).stop.check).toBe('resource-metadata-matches')
  })

  test.for(['auto', 'browser', 'record'])('on an endpoint over plain http, signing in by %s', async (login) => {
    const { api, server } = await startWorld({ authorization_endpoint: 'http://as.test/authorize' })
    const hosts = Object.fromEntries(
      [api, server].map(({ port }) => [`127.0.0.1:${port}`, { port, class: 'loopback' }]),
    )
    const { stop } = await run(
      api.url,
      { login },
      { lab: { ca: '', hosts, closed: true }, onWait: () => expect.unreachable() },
    )
    expect(stop).toMatchObject({ reason: 'refused', check: 'address-policy' })
  })
})

describe('with several servers', () => {
  test('chooses at random', async () => {
    const servers = [await startServer(), await startServer()]
    const api = await startApi(servers)
    const used = () => servers.filter((server) => server.issued.size > 0).length
    for (let runs = 0; runs < 40 && used() < 2; runs++) await run(api.url, { grant: 'client_credentials' })
    expect(used()).toBe(2)
  })

  test('fails over, and starts afresh with no credential of the first', async () => {
    const [first, second] = [await startServer({ token_endpoint: await deadOrigin() }), await startServer()]
    const api = await startApi([first, second])
    const clients = { [first.issuer]: { id: 'first-id', secret: 'first-secret' }, '*': { id: 'wild-id' } }
    expect((await run(api.url, { clients })).stop).toBeUndefined()
    expect(second.seen.map(({ path }) => path)).toEqual([METADATA, '/register', '/authorize', '/token'])
    expect(JSON.stringify(second.seen.map(formOf))).not.toMatch(/first-|wild-/)
  })

  test('follows a change of issuer, keeping "*" for the first and using another callback', async () => {
    const [first, second] = [await startServer(), await startServer()]
    const api = await startApi([first, second])
    api.metadata.authorization_servers = [first.issuer]
    first.routes['/token'] = (request) => {
      api.metadata.authorization_servers = [second.issuer]
      return first.token(request)
    }
    const { stop, trace } = await run(api.url, { clients: { '*': { id: 'wild' } } })
    expect(stop).toBeUndefined()
    expect(trace.context.wildcardIssuer).toBe(first.issuer)
    const [before, after] = [first, second].map((server) => formOf(server.requestsTo('/authorize')[0]))
    expect([before.client_id, after.client_id === 'wild', after.redirect_uri === before.redirect_uri]).toEqual([
      'wild',
      false,
      false,
    ])
  })

  test('restarts three times at most', async () => {
    const servers = [await startServer(), await startServer()]
    const api = await startApi(servers)
    api.routes['/data'] = () => {
      api.metadata.authorization_servers = [servers[api.requestsTo('/data').length % 2].issuer]
      return api.challenge()
    }
    expect((await run(api.url, { grant: 'client_credentials' })).stop.message).toContain('3 restarts')
    expect(servers[0].issued.size + servers[1].issued.size).toBe(4)
  })
})

describe('explains itself', () => {
  test.for([
    ['no token is needed', () => ({}), 'answered 200 without a token'],
    ['there is nothing to discover', () => reply(401), 'set `issuer`'],
    [
      'the API wants Basic',
      () => reply(401, '', { 'WWW-Authenticate': 'Basic realm="x"' }),
      '`basic` authentication, not OAuth',
    ],
    ['the URL is wrong', () => reply(404), 'answered 404'],
    ['the API redirects in a loop', () => redirect('/'), 'in a loop'],
    [
      'the issuer is not a URL',
      () => reply(401, '', { 'WWW-Authenticate': 'Bearer issuer="urn:x"' }),
      'not an http or https URL',
    ],
  ])('when %s', async ([, route, message]) => {
    expect((await run((await startSite({ '/': route })).origin)).stop.message).toContain(message)
  })

  test.for([
    [METADATA, () => '<html>Welcome</html>', 'an HTML page'],
    [METADATA, () => null, '`null`'],
    [METADATA, () => redirect(METADATA), 'in a loop'],
    ['/register', () => ({}), 'no client id'],
    ['/authorize', ({ url }) => redirect(url), 'in a loop'],
    ['/authorize', ({ url }) => redirect(`${url}x`), 'after 30 requests'],
    ['/authorize', () => '<script>go()</script>', '`login: browser`'],
    ['/token', () => '<html>', 'an HTML page'],
    ['/token', () => null, '`null`'],
    ['/token', () => ({ access_token: 7 }), 'No token was issued'],
    ['/token', () => redirect('/elsewhere', 307), 'was not followed'],
  ])('when %s misbehaves (%#)', async ([path, route, message]) => {
    const { api, server } = await startWorld()
    server.routes[path] = route
    expect((await run(api.url)).stop).toMatchObject({ reason: 'failed', message: expect.stringContaining(message) })
    expect(server.requestsTo('/elsewhere')).toEqual([])
  })
})
