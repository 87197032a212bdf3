import { existsSync } from 'node:fs'
import { readFile } from 'node:fs/promises'
import { decodeJwt, importPKCS8 } from 'jose'
import * as oauth from 'oauth4webapi'
import { CookieJar } from 'tough-cookie'
import { Agent, fetch } from 'undici'
import { expect, test } from 'vitest'
import { GRANT_TYPE, TOKEN_TYPE } from '../../../src/shared/oauth'
import { runCli, startCli } from '../../support/cli'

const REDIRECT = 'http://127.0.0.1:4000/callback'

async function signIn(send, start, { username, password }) {
  const jar = new CookieJar()
  let url = start
  let body
  while (!url.startsWith(REDIRECT)) {
    const headers = { cookie: await jar.getCookieString(url) }
    const response = await send(url, { method: body ? 'POST' : 'GET', body, headers, redirect: 'manual' })
    expect([200, 303], await response.text()).toContain(response.status)
    for (const cookie of response.headers.getSetCookie()) await jar.setCookie(cookie, url)
    body = response.status === 200 ? new URLSearchParams({ username, password }) : undefined
    url = new URL(response.headers.get('location') ?? url, url).href
  }
  return new URL(url)
}

async function traceInWindow(graphUrl) {
  const { origin, hash } = new URL(graphUrl)
  const token = new URLSearchParams(hash.slice(1)).get('token')
  const events = await fetch(`${origin}/api/events`, { headers: { authorization: `Bearer ${token}` } })
  let text = ''
  for await (const chunk of events.body.pipeThrough(new TextDecoderStream())) {
    text += chunk
    const [event] = /\{"type":"trace".*(?=\n)/.exec(text) ?? []
    if (event) return JSON.parse(event).open.trace
  }
}

test('oauth4webapi completes the two-domains chain against `hopscope lab`', async () => {
  const running = await startCli(['lab', 'two-domains', '--json'])
  const lab = JSON.parse(running.firstLine)
  const dispatcher = new Agent({ connect: { ca: await readFile(lab.caFile, 'utf8') } })
  try {
    const send = (url, init) => fetch(url, { ...init, dispatcher })
    const options = { [oauth.customFetch]: send }
    const discover = async (issuer) =>
      oauth.processDiscoveryResponse(
        new URL(issuer),
        await oauth.discoveryRequest(new URL(issuer), { ...options, algorithm: 'oauth2' }),
      )
    const [app] = lab.clients
    const client = { client_id: app.id }
    const auth = oauth.PrivateKeyJwt({
      key: await importPKCS8(await readFile(app.privateKeyFile, 'utf8'), 'ES256'),
      kid: app.keyId,
    })

    const api = new URL(lab.apis[0].resource)
    const resource = await oauth.processResourceDiscoveryResponse(
      api,
      await oauth.resourceDiscoveryRequest(api, options),
    )
    const far = await discover(resource.authorization_servers[0])
    const home = await discover(lab.servers[0].issuer)

    const [verifier, state, nonce] = [
      oauth.generateRandomCodeVerifier(),
      oauth.generateRandomState(),
      oauth.generateRandomNonce(),
    ]
    const query = new URLSearchParams({
      response_type: 'code',
      client_id: app.id,
      redirect_uri: REDIRECT,
      scope: 'openid read write',
      state,
      nonce,
      code_challenge: await oauth.calculatePKCECodeChallenge(verifier),
      code_challenge_method: 'S256',
    })
    const callback = oauth.validateAuthResponse(
      home,
      client,
      await signIn(send, `${home.authorization_endpoint}?${query}`, lab.users[0]),
      state,
    )
    const answer = await oauth.authorizationCodeGrantRequest(home, client, auth, callback, REDIRECT, verifier, options)
    const signedIn = await oauth.processAuthorizationCodeResponse(home, client, answer, { expectedNonce: nonce })
    await oauth.validateApplicationLevelSignature(home, answer, options)

    const request = async (server, grantType, params) =>
      oauth.processGenericTokenEndpointResponse(
        server,
        client,
        await oauth.genericTokenEndpointRequest(server, client, auth, grantType, params, options),
        { recognizedTokenTypes: { n_a: () => undefined } },
      )
    const subject = { subject_token: signedIn.access_token, subject_token_type: TOKEN_TYPE.accessToken }
    const grant = await request(home, GRANT_TYPE.tokenExchange, { ...subject, resource: far.issuer })
    expect(decodeJwt(grant.access_token)).toMatchObject({ aud: far.issuer, sub: 'ada@a.example' })
    const { access_token } = await request(far, GRANT_TYPE.jwtBearer, {
      assertion: grant.access_token,
      resource: api.href,
    })

    const asSent = new Request(api, { headers: { authorization: `Bearer ${access_token}` } })
    expect(await oauth.validateJwtAccessToken(far, asSent, api.href, options)).toMatchObject({ client_id: 'app' })
    const albums = await oauth.protectedResourceRequest(access_token, 'GET', api, undefined, undefined, options)
    expect(await albums.json()).toEqual({ api: 'albums', sub: 'ada@a.example', scope: 'read', claims: {} })

    const { hops } = await traceInWindow(lab.graphUrl)
    const redemption = hops.findIndex((hop) => hop.request.url === far.token_endpoint)
    expect(hops[redemption]).toMatchObject({ sender: 'client', response: { status: 200 } })
    expect(hops[redemption + 1]).toMatchObject({ sender: far.issuer, request: { url: home.jwks_uri } })
    expect(hops.filter((hop) => hop.request.url === home.jwks_uri)).toHaveLength(2)
    expect(JSON.stringify(hops)).not.toContain(access_token)
  } finally {
    await dispatcher.destroy()
    expect(await running.stop()).toMatchObject({ status: 0, stdout: `${running.firstLine}\n`, stderr: '' })
  }
  expect(existsSync(lab.caFile)).toBe(false)
})

test('`hopscope lab` prints a flow that runs against it, and then each hop of that run', async () => {
  const running = await startCli(['lab', 'dpop-nonces', '--http'])
  try {
    await expect.poll(() => running.output.stdout, { timeout: 60_000 }).toMatch(/graph +http:/)
    expect(running.output.stdout).toMatch(/issuer +http:\/\/127\.0\.0\.1:\d+\n/)
    const run = await runCli(['run', /flow to run +(.+)/.exec(running.output.stdout)[1], '--json'])
    expect(JSON.parse(run.stdout).outcome).toBe('succeeded')
  } finally {
    expect((await running.stop()).stdout).toMatch(/200.*\/notes|\/notes.*200/)
  }
})

test.each([
  [['nowhere'], '"nowhere" is not a scenario or a file'],
  [['mutual-tls', '--http'], 'cannot be served over plain http'],
  [['package.json'], 'package.json, line'],
])('`hopscope lab` refuses %j', async (args, message) => {
  expect(await runCli(['lab', ...args])).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  })
})
