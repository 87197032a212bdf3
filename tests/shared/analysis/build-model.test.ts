import { describe, expect, test } from 'vitest'
import { buildModel } from '../../../src/shared/analysis/build-model'
import { GRANT_TYPE, TOKEN_TYPE } from '../../../src/shared/oauth'
import {
  API,
  AS_A,
  AS_B,
  AT,
  basic,
  healthyChain,
  hop,
  metadataOf,
  NOW,
  random,
  signer,
  tokenResponse,
  traceOf,
} from '../../support/traces'

const modelOf = (hops, context = {}) => buildModel(traceOf(hops, context))
const kindsOf = async (hops, context = {}) => (await modelOf(hops, context)).steps.map(({ kind }) => kind)
const challenge = (params) => ({ status: 401, headers: { 'www-authenticate': `Bearer ${params}` } })
const clientCredentials = (url, token, id = 'app') =>
  hop(
    `POST ${url}`,
    { form: { grant_type: 'client_credentials', client_id: id } },
    tokenResponse({ access_token: token }),
  )
const call = (url, token, response = {}) =>
  hop(`GET ${url}`, { headers: { authorization: `Bearer ${token}` } }, response)

describe('a healthy chain', () => {
  test('has its kinds, tokens, domains and lineage', async () => {
    const model = await buildModel(healthyChain().trace)
    expect(model.steps.map(({ kind }) => kind).join(' ')).toBe(
      'challenge resource-metadata server-metadata server-metadata authorization callback token jwks token-exchange jwt-bearer jwks resource',
    )
    expect(model.tokens.map(({ role, issuedAt, signature }) => [role, issuedAt, signature.status])).toEqual([
      ['code', AT.authorization, 'none'],
      ['access-token', AT.code, 'verified'],
      ['id-token', AT.code, 'verified'],
      ['grant', AT.exchange, 'verified'],
      ['access-token', AT.grant, 'verified'],
    ])
    expect(model.domains.map(({ name, issuer, parties }) => [name, issuer, parties.length])).toEqual([
      ['Trust domain A', AS_A, 1],
      ['Trust domain B', AS_B, 2],
    ])
    expect(
      model.lineage.filter(({ carries }) => carries === 'token').map(({ from, to, label }) => [from, to, label]),
    ).toEqual([
      [AT.authorization, AT.code, 'code'],
      [AT.code, AT.exchange, 'access token · sub ada'],
      [AT.exchange, AT.grant, 'JWT grant · sub ada@a.example'],
      [AT.grant, AT.call, 'access token · sub ada@a.example'],
    ])
    expect(model.flows).toHaveLength(1)
  })

  test('keeps its party ids, domain ids and letters as hops arrive', async () => {
    const { hops } = healthyChain()
    const context = { origin: 'run', homeIssuers: [AS_A] }
    const whole = await modelOf(hops, context)
    for (let count = 1; count <= hops.length; count++) {
      const pending = { ...hops[count - 1], response: undefined, pending: true }
      const model = await modelOf([...hops.slice(0, count - 1), pending], context)
      expect(model.steps.map(({ to }) => to)).toEqual(whole.steps.slice(0, count).map(({ to }) => to))
      for (const { id, name } of model.domains)
        expect(whole.domains.find((domain) => domain.id === id)?.name).toBe(name)
    }
  })
})

describe('kinds', () => {
  test('follow what a hop carries, not its path', async () => {
    expect(
      await kindsOf([
        hop('GET https://x.example/a', {}, { json: metadataOf(AS_A) }),
        hop('POST https://x.example/b', { json: { grant_type: GRANT_TYPE.tokenExchange, subject_token: 'x' } }),
        hop('POST https://x.example/c?grant_type=client_credentials'),
        hop('POST https://x.example/d', {
          body: '--b\r\nContent-Disposition: form-data; name="grant_type"\r\n\r\npassword\r\n--b--',
        }),
        hop('POST https://x.example/e', { form: { token: 't' } }, { json: { active: false } }),
        hop('GET https://x.example/oauth/token'),
        hop('POST https://stats.example/e?code=74008&state=visible'),
      ]),
    ).toEqual(['server-metadata', 'token-exchange', 'token', 'token', 'introspection', 'other', 'other'])
  })

  test('follow the answer when the request body was not captured', async () => {
    const post = (status, json) => hop('POST https://x.example/a', {}, { status, json })
    const hops = [
      post(400, { error: 'invalid_grant' }),
      post(200, { id_token: 't' }),
      post(400, { error: 'bad_album' }),
    ]
    expect(await kindsOf(hops)).toEqual(['token', 'token', 'other'])
  })

  test('come from the metadata when the hop itself is silent', async () => {
    const metadata = metadataOf(AS_A, { revocation_endpoint: `${AS_A}/r`, userinfo_endpoint: `${AS_A}/me` })
    expect(
      await kindsOf([
        hop(`GET ${AS_A}/jwks`, {}, { status: 500 }),
        hop(`POST ${AS_A}/r`, { form: { token: 't' } }),
        call(`${AS_A}/me`, 't'),
        hop(`GET ${AS_A}/.well-known/openid-configuration`, {}, { json: metadata }),
      ]),
    ).toEqual(['jwks', 'revocation', 'userinfo', 'server-metadata'])
  })

  test('tell a call whose token the exporter removed from one that had none', async () => {
    const issue = hop(
      `POST ${AS_B}/token`,
      { form: { grant_type: 'client_credentials', resource: API } },
      tokenResponse({ access_token: random() }),
    )
    const hops = [issue, hop(`GET ${API}`, {}, challenge('error="invalid_token"'))]
    const capture = { files: [], noise: 0, notes: [], sanitised: true }
    expect((await modelOf(hops, { capture })).steps[1]).toMatchObject({ kind: 'resource', tokenHidden: true, flow: 0 })
    expect((await modelOf(hops)).steps[1].kind).toBe('challenge')
  })
})

test.each([
  [
    'an error in a 200',
    hop(`POST ${AS_A}/token`, { form: { grant_type: 'x' } }, { body: 'error=bad_code' }),
    'bad_code',
  ],
  ['a challenge', call(API, 't', challenge('error="invalid_token"')), 'invalid_token'],
  ["an API's own error", call(API, 't', { status: 404, json: { error: 'No such album' } }), undefined],
])('the OAuth error of %s', async (_, one, code) => {
  const [step] = (await modelOf([one])).steps
  expect([step.oauthError?.code, step.ok]).toEqual([code, false])
})

test("time is the server's, allowing for Age", async () => {
  const dated = (seconds, age) =>
    hop(`GET ${API}`, {}, { headers: { date: new Date(seconds * 1000).toUTCString(), age } })
  const { steps } = await modelOf([
    dated(NOW + 90),
    dated(NOW - 600, '600'),
    hop(`GET ${API}`),
    { ...dated(NOW + 90), untimed: true },
  ])
  expect(steps.map(({ time, clockOffset }) => [time - NOW, clockOffset])).toEqual([
    [90, 90],
    [0, 0],
    [0, undefined],
    [90, undefined],
  ])
})

test('client authentication lists every method, and decodes the Basic id', async () => {
  const request = {
    headers: { authorization: basic('my%3Aapp', 'a+b') },
    form: { grant_type: 'x', client_secret: 's' },
  }
  const { steps } = await modelOf([hop(`POST ${AS_A}/token`, request)])
  expect(steps[0].client).toEqual({
    id: 'my:app',
    secret: 'a+b',
    methods: ['client_secret_basic', 'client_secret_post'],
  })
})

describe('servers', () => {
  const realm = (name) => `https://kc.example/realms/${name}`

  test('two realms on one host are two domains, even with no metadata', async () => {
    const key = signer()
    const grant = key.jwt({ iss: realm('a'), aud: realm('b') })
    const model = await modelOf([
      hop(
        `POST ${realm('a')}/token`,
        { form: { grant_type: GRANT_TYPE.tokenExchange, subject_token: 'x' } },
        tokenResponse({ access_token: grant }),
      ),
      hop(
        `POST ${realm('b')}/token`,
        { form: { grant_type: GRANT_TYPE.jwtBearer, assertion: grant } },
        { status: 400 },
      ),
      hop(`GET ${realm('a')}/certs`, {}, { json: key.jwks }),
    ])
    expect(model.steps.map(({ server }) => model.servers.indexOf(server))).toEqual([0, 1, 0])
    expect(model.servers.map(({ issuerKnown }) => issuerKnown)).toEqual([true, false])
    expect(model.domains).toHaveLength(2)
    expect(model.steps[0].issued).toMatchObject({ role: 'grant', signature: { status: 'verified' } })
  })

  test('a mistyped endpoint belongs to the server but does not become one of its endpoints', async () => {
    const { steps } = await modelOf([
      hop(`GET ${AS_A}/.well-known/openid-configuration`, {}, { json: metadataOf(AS_A) }),
      hop(`POST ${AS_A}/tokens`, { form: { grant_type: 'x' } }, { status: 404 }),
    ])
    expect(steps[1].server).toMatchObject({ issuer: AS_A, tokenEndpoints: [`${AS_A}/token`] })
  })

  test('the expected issuer is spelt as it was named, and inferred only when nobody named it', async () => {
    const fetch = hop(
      `GET ${AS_B}/.well-known/oauth-authorization-server`,
      {},
      { json: metadataOf(AS_B, { issuer: `${AS_B}/` }) },
    )
    const expected = async (hops, context) => (await modelOf(hops, context)).steps.at(-1).expected
    expect(await expected([hop(`GET ${API}`, {}, challenge(`issuer="${AS_B}"`)), fetch])).toEqual({
      identifier: AS_B,
      namedAt: 0,
    })
    expect(await expected([fetch], { knownIssuer: AS_B })).toEqual({ identifier: AS_B })
    expect(await expected([fetch])).toEqual({ identifier: `${AS_B}/`, inferred: true })
  })

  test('a request from a server is drawn from that server, and joins the flow that it serves', async () => {
    const token = random()
    const { steps, flows, tokens } = await modelOf([
      clientCredentials(`${AS_B}/token`, token),
      call(API, token),
      hop(
        `POST ${AS_B}/introspect`,
        { form: { token } },
        { json: { active: true, aud: API, scope: 'a b' } },
        { sender: API },
      ),
    ])
    expect([steps[2].from, steps[2].to]).toEqual([steps[1].to, steps[0].to])
    expect(flows).toEqual([[0, 1, 2]])
    expect(tokens[0]).toMatchObject({ claims: { aud: API }, claimsFrom: 'introspection', scopes: ['a', 'b'] })
  })
})

describe('parties and domains', () => {
  test("an endpoint on another host is a party of its own, in its server's domain", async () => {
    const elsewhere = 'https://tokens.example/token'
    const { steps, parties, domains } = await modelOf([
      hop(
        `GET ${AS_A}/.well-known/openid-configuration`,
        {},
        { json: metadataOf(AS_A, { token_endpoint: elsewhere }) },
      ),
      clientCredentials(elsewhere, 't'),
    ])
    expect(steps[1].server.issuer).toBe(AS_A)
    expect(parties.find(({ id }) => id === steps[1].to).address).toBe('tokens.example')
    expect(domains.map((domain) => domain.parties)).toEqual([steps.map(({ to }) => to)])
  })

  test('a declared name wins, and the letters pass over it', async () => {
    const { domains } = await buildModel(healthyChain({}, { domainNames: { [AS_B]: 'Trust domain A' } }).trace)
    expect(domains.map(({ name }) => name)).toEqual(['Trust domain B', 'Trust domain A'])
  })

  test("an attacker's API is outside the domain that it names", async () => {
    const { parties, domains } = await buildModel(healthyChain({}, { attackerRuns: [API] }).trace)
    const api = parties.find(({ role }) => role === 'resource-server')
    expect(api.name).toBe("Attacker's API")
    expect(domains.at(-1)).toMatchObject({ name: "Attacker's domain", parties: [api.id] })
  })

  test('a token that a server fetched for its caller was issued by the far server', async () => {
    const exchange = { grant_type: GRANT_TYPE.tokenExchange, subject_token: 's' }
    const { steps } = await modelOf([
      hop(`POST ${AS_A}/token`, { form: exchange }, tokenResponse({ access_token: 't' })),
      { ...clientCredentials(`${AS_B}/token`, 't'), sender: AS_A },
    ])
    expect(steps[0].issued).toMatchObject({ issuedAt: 1, server: { origin: AS_B } })
  })
})

describe('resources', () => {
  const link = (uri) => ({ status: 401, headers: { link: `<${uri}>; rel="resource_uri"` } })

  test('tenants on one host are apart, and a rogue is not the resource that it claims to be', async () => {
    const [one, two] = ['https://api.example/one', 'https://api.example/two']
    const { steps, parties } = await modelOf([
      hop(`GET ${one}/x`, {}, link(one)),
      hop(`GET ${two}/x`, {}, link(two)),
      hop('GET https://rogue.example/x', {}, link(one)),
      call(`${one}/y`, 't'),
    ])
    expect(steps.map(({ to }) => parties.find(({ id }) => id === to).address)).toEqual([
      'api.example/one',
      'api.example/two',
      'rogue.example',
      'api.example/one',
    ])
  })
})

describe('tokens', () => {
  test.each([
    [{ issued_token_type: TOKEN_TYPE.idJag, token_type: 'N_A' }, 'grant'],
    [{ issued_token_type: TOKEN_TYPE.jwt, token_type: 'N_A' }, 'grant'],
    [{ issued_token_type: TOKEN_TYPE.accessToken }, 'access-token'],
    [{ issued_token_type: TOKEN_TYPE.idToken, token_type: 'N_A' }, 'id-token'],
  ])('an exchange that answers %j issues a %s', async (answer, role) => {
    const exchange = hop(
      `POST ${AS_A}/token`,
      { form: { grant_type: GRANT_TYPE.tokenExchange } },
      tokenResponse({ access_token: 't', ...answer }),
    )
    expect((await modelOf([exchange, call(API, 't')])).tokens[0].role).toBe(role)
  })

  test('sanitised values are never taken for one token', async () => {
    const model = await modelOf([clientCredentials(`${AS_A}/token`, '[REDACTED]'), call(API, '[REDACTED]')])
    expect(model.tokens.map(({ sanitised }) => sanitised)).toEqual([true, true])
    expect(model.lineage).toEqual([])
    expect(model.secret('[REDACTED]')).toEqual({})
  })

  const issued = 'Zm9vYmFy+cXV4/YmF6MTIzNDU2Nzg5MA=='
  test.each([
    ['wrapped', `Bearer ${issued}`],
    ['wrapped', `"${issued}"`],
    ['encoded', encodeURIComponent(issued)],
    ['plus-as-space', issued.replace('+', ' ')],
    ['letter-case', issued.toLowerCase()],
    ['truncated', issued.slice(0, 20)],
    [undefined, random()],
  ])('a %s copy leads back to the token that was issued', async (how, sent) => {
    const model = await modelOf([clientCredentials(`${AS_A}/token`, issued), call(API, sent)])
    expect(model.steps[1].sent.access.damaged?.how).toBe(how)
    expect(model.lineage).toHaveLength(how ? 1 : 0)
  })

  test("a probe's misuse of a token does not count among its uses", async () => {
    const { hops } = healthyChain()
    const { steps } = await modelOf([...hops, { ...hops[AT.code], probe: { check: 'x', role: 'probe' } }])
    expect(steps.at(-1).sent.code.uses).toEqual([{ hop: AT.code, place: 'code' }])
    expect(steps[AT.code].signIn.redeemedAt).toEqual([AT.code])
  })
})

test('interleaved flows at the same servers are told apart', async () => {
  const [one, two] = [healthyChain().hops, healthyChain().hops]
  const woven = [AT.authorization, AT.callback, AT.code, AT.exchange, AT.grant, AT.call].flatMap((at) => [
    one[at],
    two[at],
  ])
  const { flows } = await modelOf([one[AT.metadataA], ...woven])
  expect(flows).toEqual([
    [0, 1, 3, 5, 7, 9, 11],
    [2, 4, 6, 8, 10, 12],
  ])
})
