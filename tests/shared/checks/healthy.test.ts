import { readFileSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import { importFiles } from '../../../src/main/capture/import-files'
import { GRANT_TYPE, TOKEN_TYPE } from '../../../src/shared/oauth'
import {
  API,
  AS_A,
  AS_B,
  accessToken,
  basic,
  call,
  chain,
  dated,
  findingsIn,
  hop,
  INVALID_TOKEN,
  issuing,
  key,
  keys,
  later,
  metadata,
  metadataOf,
  NOW,
  PUBLIC,
  random,
  redeem,
  refusal,
  signer,
  signIn,
  suppliedGrant,
  token,
  traceOf,
  withAssertion,
} from './kit'

const failuresIn = async (traffic) => (await findingsIn(traffic)).filter(({ verdict }) => verdict === 'fail')
const captures = JSON.parse(readFileSync('resources/captures/cases.json', 'utf8'))
const load = async (file: string) => (await importFiles([`resources/captures/${file}`])).trace

describe('the sample captures', () => {
  it.each(captures.filter(({ healthy }) => healthy))(
    '$file has no failure, nor has any first part of it',
    async ({ file }) => {
      const trace = await load(file)
      expect(await failuresIn(trace)).toEqual([])
      for (const [index, { response: _, ...sent }] of trace.hops.entries()) {
        const hops = [...trace.hops.slice(0, index), { ...sent, pending: true }]
        expect(await failuresIn({ ...trace, hops, context: { ...trace.context, origin: 'run' } })).toEqual([])
      }
    },
  )

  it.each(captures.filter(({ healthy }) => !healthy))(
    '$file has a finding that points at its cause',
    async ({ file, causeEntry, alsoAccept }) => {
      const trace = await load(file)
      const broken = (await findingsIn(trace)).filter(
        ({ verdict, check }) => verdict === 'fail' || (verdict === 'warn' && check !== 'sender-constrained'),
      )
      const blamed = broken.map(({ hop, origin }) => trace.hops[origin ?? hop].entry)
      expect(blamed.filter((entry) => [causeEntry, ...alsoAccept].includes(entry))).not.toEqual([])
    },
  )
})

describe('what an exporter loses', () => {
  const { hops } = chain()
  const capture = { files: [], noise: 0, notes: [], sanitised: true }
  const blank = (text?: string) =>
    text?.replace(/(?<=[?&](?:code|code_verifier|subject_token|assertion|state)=|_token":")[^&"]+/g, 'REDACTED')
  const LOSSES = {
    'response bodies': ({ response, ...rest }) => ({ ...rest, response: { ...response, body: undefined } }),
    'request bodies': ({ request, ...rest }) => ({ ...rest, request: { ...request, body: undefined } }),
    'all headers': ({ request, response, ...rest }) => ({
      ...rest,
      request: { ...request, headers: [] },
      response: { ...response, headers: [] },
    }),
    'Authorization headers': ({ request, ...rest }) => ({
      ...rest,
      request: { ...request, headers: request.headers.filter(([name]) => name !== 'authorization') },
    }),
    'every secret': ({ request, response, ...rest }) => ({
      ...rest,
      request: {
        ...request,
        url: blank(request.url),
        body: blank(request.body),
        headers: request.headers.map(([name, value]) => [
          name,
          name === 'authorization' ? `${value.split(' ')[0]} REDACTED` : value,
        ]),
      },
      response: {
        ...response,
        body: blank(response.body),
        headers: response.headers.map(([name, value]) => [name, blank(value)]),
      },
    }),
    'the signatures': (each) =>
      JSON.parse(JSON.stringify(each).replace(/(eyJ[\w-]+\.eyJ[\w-]+\.)[\w-]+/g, '$1redacted')),
  }

  it.each(Object.entries(LOSSES))('no failure comes of losing %s', async (_, lose) => {
    expect(await failuresIn(traceOf(hops.map(lose), { capture }))).toEqual([])
  })

  it.each([...hops.keys()])('no failure comes of losing hop %i', async (index) => {
    expect(await failuresIn(hops.toSpliced(index, 1))).toEqual([])
  })
})

describe('habits of real servers', () => {
  const TENANT = '72f988bf-86f1-41af-91ab-2d7cd011db47'
  const idToken = (claims = {}) => key.jwt({ iss: AS_B, sub: 'ada', aud: 'app', ...claims })
  const graph = signer('key-b').jwt(
    { iss: `https://sts.example/${TENANT}/`, aud: '00000003-0000-0000-c000-000000000000', scp: 'User.Read' },
    { typ: 'JWT', nonce: 'n' },
  )
  const internal = signer('private').jwt(
    { iss: AS_B, aud: AS_B, sub: 'ada' },
    { typ: 'application/okta-internal-at+jwt' },
  )
  const realmToken = suppliedGrant({ typ: 'Bearer', azp: 'app', scope: 'profile email' }, { typ: 'JWT' })
  const polling = (response) =>
    token({ grant_type: GRANT_TYPE.deviceCode, device_code: 'a-device-code-of-some-length' }, response)
  const [old, refresh_token] = [accessToken(), random()]

  const HABITS = {
    'Entra: a tenant pattern, and a token that only its API can verify': [
      hop(
        `GET ${AS_B}/common/v2.0/.well-known/openid-configuration`,
        {},
        { json: metadataOf(AS_B, { issuer: `${AS_B}/{tenantid}/v2.0` }) },
      ),
      keys,
      signIn({
        request: { scope: 'openid https://graph.example/.default' },
        answer: issuing(graph, {
          scope: 'User.Read',
          expires_in: 4800,
          id_token: idToken({ iss: `${AS_B}/${TENANT}/v2.0` }),
        }),
      }),
      call(graph),
    ],
    "Entra: an application's id as the resource": [
      token({ resource: TENANT }, issuing('opaque', { expires_in: '3599' })),
    ],
    'Entra: workload identity': [
      metadata(),
      withAssertion({ iss: 'https://ci.example', sub: 'repo:x', aud: 'api://AzureADTokenExchange' }),
    ],
    'Okta: an org token, signed with a key that is not published': [
      metadata(),
      keys,
      signIn({ answer: issuing(internal, { id_token: idToken() }) }),
      call(internal),
    ],
    'Auth0: a final slash, JSON requests and a 403 while polling': [
      metadata({ issuer: `${AS_B}/`, token_endpoint: `${AS_B}/token` }),
      polling(refusal('authorization_pending', 403)),
      hop(
        `POST ${AS_B}/token`,
        {
          json: {
            grant_type: 'client_credentials',
            client_id: 'app',
            client_secret: random(),
            audience: 'https://logical.example',
          },
        },
        issuing(old),
      ),
      call(
        accessToken(
          { iss: `${AS_B}/`, aud: ['https://logical.example', `${AS_B}/userinfo`], client_id: undefined },
          { typ: 'JWT' },
        ),
      ),
    ],
    'Google: an issuer with no scheme, and a service account with no subject': [
      metadata(),
      signIn({ answer: issuing('ya29.opaque', { id_token: idToken({ iss: 'as.b.example' }) }) }),
      redeem(
        suppliedGrant({ iss: 'robot@project.example', sub: undefined, aud: 'https://www.b.example/oauth2/v4/token' }),
        issuing('ya29.other'),
        PUBLIC,
      ),
    ],
    'Keycloak: an access token as the grant, and default scopes added': [
      metadata(),
      token(
        {
          grant_type: GRANT_TYPE.tokenExchange,
          subject_token: 'opaque',
          subject_token_type: TOKEN_TYPE.accessToken,
          audience: AS_B,
        },
        issuing(realmToken, { issued_token_type: TOKEN_TYPE.accessToken }),
        { authorization: basic('app', random()) },
        AS_A,
      ),
      redeem(realmToken, issuing(accessToken({ aud: 'account', scope: 'profile email roles' }, { typ: 'JWT' }))),
    ],
    'an expired token, then a refresh': [
      signIn({ answer: issuing(old, { refresh_token }) }),
      later(400, call(old, INVALID_TOKEN)),
      later(401, token({ grant_type: 'refresh_token', refresh_token }, issuing('a-new-opaque-token'))),
      later(402, call('a-new-opaque-token')),
    ],
    'an expired token, then a refresh, where the capture ends': [
      signIn({ answer: issuing(old, { refresh_token }) }),
      later(400, call(old, INVALID_TOKEN)),
      later(401, token({ grant_type: 'refresh_token', refresh_token }, issuing('a-new-opaque-token'))),
    ],
    'a refresh token that has lapsed, then a new sign-in': [
      token({ grant_type: 'refresh_token', refresh_token }, refusal('invalid_grant', 403)),
      signIn(),
    ],
    'a silent sign-in that finds no session': [
      signIn({ request: { prompt: 'none' }, response: { code: undefined, error: 'login_required' } })[0],
      signIn(),
    ],
    'a browser whose clock is an hour ahead, and sees no Date': signIn({
      answer: issuing(old, { id_token: idToken() }),
    })
      .concat(call(old))
      .map((each) => later(3600, each)),
    'a cached API response with an old Date': [
      later(200, call(accessToken({ nbf: NOW, aud: API }), dated(-86_400, {}))),
    ],
  }

  it.each(Object.entries(HABITS))('%s', async (_, traffic) => {
    expect(await failuresIn(traffic)).toEqual([])
  })
})
