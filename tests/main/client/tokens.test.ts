import { decodeJwt, exportJWK, generateKeyPair, SignJWT } from 'jose'
import { describe, expect, test } from 'vitest'
import { GRANT_TYPE, TOKEN_TYPE } from '../../../src/shared/oauth'
import { redirect, startSite } from '../../support/sites'
import { formOf, run, startApi, startServer, startWorld } from './world'

const grantsAt = (server) => server.requestsTo('/token').map((request) => formOf(request).grant_type)

describe('a chain', () => {
  async function chain(home, settings = {}) {
    const [first, { api, server }] = [await startServer(), await startWorld()]
    const { stop } = await run(api.url, { scope: 'far', home: { issuer: first.issuer, ...home }, ...settings })
    const [exchange, redemption] = [first, server].map((site) => site.requestsTo('/token').map(formOf).at(-1))
    return { first, api, server, stop, exchange, redemption }
  }

  test("keeps the API's scope and resource from the sign-in, and names the far server in the exchange", async () => {
    const { first, api, server, stop, exchange, redemption } = await chain({ scope: 'near' })
    expect(stop).toBeUndefined()
    const signIn = formOf(first.requestsTo('/authorize')[0])
    expect([signIn.scope, signIn.resource]).toEqual(['near', undefined])
    const [subject, grant] = first.issued.keys()
    expect(exchange).toEqual({
      grant_type: GRANT_TYPE.tokenExchange,
      subject_token: subject,
      subject_token_type: TOKEN_TYPE.accessToken,
      resource: server.issuer,
    })
    expect(redemption).toEqual({ grant_type: GRANT_TYPE.jwtBearer, assertion: grant, scope: 'far', resource: api.url })
  })

  test('names it by `audience`, with a supplied SAML subject and an actor', async () => {
    const { first, exchange } = await chain({ audience: 'b', subjectToken: '<Assertion/>', actorToken: 'actor' })
    expect(first.requestsTo('/authorize')).toEqual([])
    expect(exchange).toEqual({
      grant_type: GRANT_TYPE.tokenExchange,
      subject_token: Buffer.from('<Assertion/>').toString('base64url'),
      subject_token_type: TOKEN_TYPE.saml2,
      actor_token: 'actor',
      actor_token_type: TOKEN_TYPE.accessToken,
      audience: 'b',
    })
  })

  test('asks for an ID-JAG with the server as audience and the API as resource', async () => {
    const { api, server, exchange } = await chain({ subjectToken: 'id', requestedTokenType: TOKEN_TYPE.idJag })
    expect(exchange).toMatchObject({
      audience: server.issuer,
      resource: api.url,
      scope: 'far',
      subject_token_type: TOKEN_TYPE.idToken,
    })
  })

  test('says so when home gives no ID token to exchange', async () => {
    const { first, stop } = await chain({ subjectTokenType: TOKEN_TYPE.idToken })
    expect(formOf(first.requestsTo('/authorize')[0])).toMatchObject({ scope: 'openid', nonce: expect.any(String) })
    expect(stop.message).toContain('issued none')
  })

  test('crosses each domain of `via`', async () => {
    const middle = await startServer()
    const { stop, exchange, server } = await chain({}, { via: [{ issuer: middle.issuer }] })
    expect([stop, exchange.resource]).toEqual([undefined, middle.issuer])
    expect(grantsAt(middle)).toEqual([GRANT_TYPE.jwtBearer, GRANT_TYPE.tokenExchange])
    expect(formOf(middle.seen.at(-1)).resource).toBe(server.issuer)
  })
})

describe('later requests', () => {
  test('use the token again, and refresh it when the API stops taking it', async () => {
    const { api, server } = await startWorld()
    const guard = api.routes['/data']
    api.routes['/data'] = (request) => {
      if (api.requestsTo('/data').length === 4) server.issued.clear()
      return guard(request)
    }
    expect((await run(api.url, { requests: [{ url: api.url }, { url: api.url }] })).stop).toBeUndefined()
    expect(grantsAt(server)).toEqual(['authorization_code', 'refresh_token'])
  })

  test('refresh to another resource, and never carry a token to another origin', async () => {
    const { api, server } = await startWorld()
    const other = await startApi([server])
    const flow = {
      resource: [api.url, other.url],
      request: { url: api.url, resource: api.url },
      requests: [{ url: other.url, resource: other.url }],
    }
    expect((await run(api.url, flow)).stop).toBeUndefined()
    expect(server.requestsTo('/authorize').map(({ params }) => params.getAll('resource'))).toEqual([
      [api.url, other.url],
    ])
    expect(server.requestsTo('/token').map(({ params }) => params.getAll('resource'))).toEqual([[api.url], [other.url]])
    expect(other.seen[0].headers.authorization).toBeUndefined()
  })
})

test.for([
  ['a key rotated in since the keys were fetched', {}, undefined],
  ['another nonce', { nonce: 'another' }, 'id-token-valid'],
  ['another audience', { aud: 'another' }, 'id-token-valid'],
])('an ID token with %s', async ([, changes, check]) => {
  const { api, server } = await startWorld()
  const { publicKey, privateKey } = await generateKeyPair('ES256')
  const keys = []
  server.metadata.jwks_uri = `${server.origin}/keys`
  server.routes['/keys'] = () => ({ keys })
  server.routes['/token'] = async ({ params }) => {
    keys.push({ ...(await exportJWK(publicKey)), kid: 'new' })
    const { nonce, client_id } = formOf(server.requestsTo('/authorize')[0])
    const idToken = new SignJWT({ iss: server.issuer, sub: 'ada', aud: client_id, nonce, ...changes })
    idToken.setProtectedHeader({ alg: 'ES256', kid: 'new' }).setIssuedAt().setExpirationTime('1h')
    return server.issue(params, { id_token: await idToken.sign(privateKey) })
  }
  const { stop } = await run(api.url, { scope: 'openid' })
  expect([stop?.check, api.requestsTo('/data').length]).toEqual([check, check ? 1 : 2])
  expect(server.requestsTo('/keys')).toHaveLength(2)
})

test('a token does not follow a redirect to another origin', async () => {
  const [{ api }, elsewhere] = [await startWorld(), await startSite()]
  api.routes['/data'] = (request) => (api.grantOf(request) ? redirect(`${elsewhere.origin}/data`) : api.challenge())
  expect((await run(api.url)).stop.message).toContain('not followed')
  expect(elsewhere.seen).toEqual([])
})

test.for([
  [', error="insufficient_scope", scope="write"', 403, { scope: 'read write' }],
  [
    ', error="insufficient_user_authentication", acr_values="mfa", max_age="0"',
    401,
    { scope: 'read', acr_values: 'mfa', max_age: '0' },
  ],
])('steps up on%s, once for each demand', async ([demand, status, asked]) => {
  const { api, server } = await startWorld()
  api.routes['/data'] = (request) => (api.grantOf(request) ? api.challenge(demand, status) : api.challenge())
  expect((await run(api.url, { scope: 'read' })).stop.reason).toBe('failed')
  expect(server.requestsTo('/authorize').map(formOf)).toMatchObject([{ scope: 'read' }, asked])
})

describe('an edit', () => {
  const clients = { '*': { id: 'app', secret: 's'.repeat(32), auth: 'client_secret_jwt' } }

  test('sets, removes, extends and repeats values on the kind of request that it names', async () => {
    const { api, server } = await startWorld()
    const edits = [
      {
        on: 'token',
        params: { resource: ['{value}/', 'urn:x'], scope: null },
        headers: { accept: null, 'X-Of': '{issuer}' },
      },
      { on: 'token', issuer: 'https://other.example', params: { never: '1' } },
      { on: 'resource', params: { access_token: '{access_token}' } },
    ]
    await run(api.url, { grant: 'client_credentials', scope: 'read', clients: { '*': { id: 'app' } }, edits })
    const [{ params, headers }] = server.requestsTo('/token')
    expect([...params].map(String)).toEqual([
      'grant_type,client_credentials',
      `resource,${api.url}/`,
      'resource,urn:x',
      'client_id,app',
    ])
    expect([headers.accept, headers['x-of']]).toEqual([undefined, server.issuer])
    expect(api.seen.at(-1).url.searchParams.get('access_token')).toBe([...server.issued.keys()][0])
  })

  test('changes claims before they are signed, as does the clock', async () => {
    const { api, server } = await startWorld()
    const edits = [
      {
        on: 'token',
        clientAssertion: { claims: { aud: '{token_endpoint}', jti: null } },
        proof: { claims: { htm: 'GET' } },
      },
    ]
    await run(api.url, { grant: 'client_credentials', dpop: true, clockOffset: -7200, clients, edits })
    const [{ params, headers }] = server.requestsTo('/token')
    const claims = decodeJwt(params.get('client_assertion'))
    expect([claims.aud, claims.jti, decodeJwt(headers.dpop).htm]).toEqual([`${server.origin}/token`, undefined, 'GET'])
    expect(claims.exp).toBeLessThan(Date.now() / 1000 - 3600)
  })

  test('can send a request twice, and the run goes on with the second answer', async () => {
    const { api, server } = await startWorld()
    expect((await run(api.url, { edits: [{ on: 'token', repeat: true }] })).stop.message).toContain('invalid_grant')
    expect(server.issued.size).toBe(1)
  })

  test('of the redirect URI carries over to the token request', async () => {
    const { api, server } = await startWorld()
    const edits = [{ on: 'authorization', params: { redirect_uri: 'https://app.example/new' } }]
    expect((await run(api.url, { edits })).stop).toBeUndefined()
    expect(formOf(server.requestsTo('/token')[0]).redirect_uri).toBe('https://app.example/new')
  })
})
