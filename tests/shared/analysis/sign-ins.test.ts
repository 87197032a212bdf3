import { expect, test } from 'vitest'
import { buildModel } from '../../../src/shared/analysis/build-model'
import { GRANT_TYPE } from '../../../src/shared/oauth'
import {
  AS_A,
  form,
  hop,
  metadataOf,
  REDIRECT_URI,
  random,
  redirect,
  s256,
  signer,
  tokenResponse,
  traceOf,
} from '../../support/traces'

const modelOf = (...hops) => buildModel(traceOf(hops))
const kindsOf = ({ steps }) => steps.map(({ kind }) => kind).join(' ')
const asking = (more = {}) => ({
  response_type: 'code',
  client_id: 'app',
  redirect_uri: REDIRECT_URI,
  state: 's1',
  ...more,
})
const authorize = (more, response, server = AS_A) => hop(`GET ${server}/authorize?${form(asking(more))}`, {}, response)
const back = (params) => `${REDIRECT_URI}?${form(params)}`
const redeem = (code, more = {}) =>
  hop(`POST ${AS_A}/token`, { form: { grant_type: 'authorization_code', code, ...more } })
const page = (body) => ({ headers: { 'content-type': 'text/html' }, body })

test('a chain of redirects and forms is one sign-in, even when the server repeats the request', async () => {
  const model = await modelOf(
    authorize({}, redirect('https://login.a.example/start')),
    hop('GET https://login.a.example/start', {}, page('<form action="/submit"></form>')),
    hop('GET https://login.a.example/app.css', {}, { headers: { 'content-type': 'text/css' } }),
    hop('POST https://login.a.example/submit', { form: { password: 'wrong' } }, { status: 401 }),
    hop(
      'POST https://login.a.example/submit',
      { form: { password: 'right' } },
      redirect(`${AS_A}/authorize?${form(asking({ done: 1 }))}`),
    ),
    authorize({ done: 1 }, redirect(back({ code: 'c1', state: 's1' }))),
    hop(`GET ${back({ code: 'c1', state: 's1' })}`),
    redeem('c1'),
  )
  expect(kindsOf(model)).toBe('authorization login other login login login callback token')
  expect(model.signIns).toMatchObject([{ requestAt: 0, hops: [0, 1, 3, 4, 5, 6], responseAt: 5, redeemedAt: [7] }])
})

test('overlapping sign-ins each get their own response', async () => {
  const { signIns } = await modelOf(
    authorize({ state: 's1' }, page('')),
    authorize({ state: 's2' }, page('')),
    hop(`POST ${AS_A}/login`, {}, redirect(back({ code: 'c1', state: 's1' }))),
    hop(`POST ${AS_A}/login`, {}, redirect(back({ code: 'c2', state: 's2' }))),
  )
  expect(signIns.map(({ response, hops }) => [response.get('code'), hops])).toEqual([
    ['c1', [0, 2]],
    ['c2', [1, 3]],
  ])
})

test('a response with the wrong state still belongs to its sign-in', async () => {
  const unobserved = { ...authorize({}, null), unobserved: true }
  const { signIns } = await modelOf(unobserved, hop(`GET ${back({ code: 'c1', state: 'forged' })}`))
  expect(signIns.map(({ response, responseAt }) => [response.get('state'), responseAt])).toEqual([['forged', 1]])
})

test('pushed parameters are merged with those of the request', async () => {
  const { signIns, lineage } = await modelOf(
    hop(`POST ${AS_A}/par`, { form: asking({ scope: 'a' }) }, { status: 201, json: { request_uri: 'urn:r:1' } }),
    hop(`GET ${AS_A}/authorize?client_id=app&request_uri=urn:r:1`, {}, redirect(back({ code: 'c1', state: 's1' }))),
  )
  expect(signIns.map(({ params, requestAt }) => [params.get('scope'), params.get('request_uri'), requestAt])).toEqual([
    ['a', 'urn:r:1', 0],
  ])
  expect(lineage).toMatchObject([{ from: 0, to: 1, carries: 'request-uri' }])
})

test('a form_post response is read from the page, or else from the post', async () => {
  const posted = hop(`POST ${REDIRECT_URI}`, { form: { code: 'c&1', state: 's1' } })
  const html = `<form method=post action="${REDIRECT_URI}"><input name="code" value="c&amp;1"><input name=state value=s1></form>`
  for (const [body, responseAt] of [
    [html, 0],
    [undefined, 1],
  ]) {
    const model = await modelOf(authorize({}, page(body)), posted, redeem('c&1'))
    expect(kindsOf(model)).toBe('authorization callback token')
    expect(model.signIns).toMatchObject([{ responseAt, redeemedAt: [2] }])
  }
})

test('a fragment carries tokens and errors', async () => {
  const implicit = await modelOf(
    authorize(
      { response_type: 'token', scope: 'a' },
      redirect(`${REDIRECT_URI}#access_token=t1&token_type=Bearer&state=s1`),
    ),
    hop(`GET ${REDIRECT_URI}`),
  )
  expect(kindsOf(implicit)).toBe('authorization callback')
  expect(implicit.steps[0].issued).toMatchObject({ value: 't1', scopes: ['a'] })
  const refused = await modelOf(authorize({}, redirect(`${REDIRECT_URI}#error=login_required&state=s1`)))
  expect(refused.steps[0]).toMatchObject({ ok: false, oauthError: { code: 'login_required' } })
})

test('request objects and JWT-secured responses are opened', async () => {
  const { jwt } = signer()
  const { signIns } = await modelOf(
    hop(
      `GET ${AS_A}/authorize?client_id=app&request=${jwt(asking())}`,
      {},
      redirect(back({ response: jwt({ code: 'c1', state: 's1' }) })),
    ),
  )
  expect([signIns[0].params.get('state'), signIns[0].response.get('code')]).toEqual(['s1', 'c1'])
})

test("a broker's sign-in upstream is a sign-in of its own", async () => {
  const upstream = { client_id: 'broker', redirect_uri: `${AS_A}/broker`, state: 's2' }
  const model = await modelOf(
    authorize({}, redirect(`https://idp.example/authorize?${form(asking(upstream))}`)),
    authorize(upstream, redirect(`${AS_A}/broker?code=c2&state=s2`), 'https://idp.example'),
    hop(`GET ${AS_A}/broker?code=c2&state=s2`, {}, redirect(back({ code: 'c1', state: 's1' }))),
    redeem('c1'),
  )
  expect(model.signIns.map(({ response }) => response.get('code'))).toEqual(['c1', 'c2'])
  expect(model.steps[2].to).toBe(model.steps[0].to)
  expect(model.steps[3].sent.code).toMatchObject({ issuedAt: 2, server: { origin: AS_A } })
  expect(model.flows).toHaveLength(1)
})

test('in a mix-up the sign-in keeps the server that the client meant', async () => {
  const rogue = 'https://rogue.example'
  const metadata = (issuer, more) =>
    hop(`GET ${issuer}/.well-known/oauth-authorization-server`, {}, { json: metadataOf(issuer, more) })
  const answer = authorize({}, redirect(back({ code: 'c1', state: 's1', iss: AS_A })))
  const listed = await modelOf(metadata(AS_A), metadata(rogue, { authorization_endpoint: `${AS_A}/authorize` }), answer)
  const bounced = await modelOf(
    metadata(AS_A),
    metadata(rogue),
    authorize({ client_id: 'x' }, redirect(answer.request.url), rogue),
    answer,
  )
  const unseen = await modelOf(metadata(rogue, { authorization_endpoint: `${AS_A}/authorize` }), answer)
  for (const { signIns, steps } of [listed, bounced, unseen]) {
    expect(signIns.map(({ server }) => server.issuer)).toEqual([rogue])
    expect(steps.at(-1).server.issuer).toBe(AS_A)
  }
})

test('a code whose response was not captured is tied to its sign-in by the verifier alone', async () => {
  const verifier = random()
  const request = authorize({ code_challenge: s256(verifier), code_challenge_method: 'S256' }, page(undefined))
  expect((await modelOf(request, redeem('c1', { code_verifier: verifier }))).signIns[0].redeemedAt).toEqual([1])
  expect((await modelOf(request, redeem('c1', { code_verifier: random() }))).signIns[0].redeemedAt).toEqual([])
})

test('a trace that starts at the callback has a sign-in with no request', async () => {
  const { signIns } = await modelOf(hop(`GET ${back({ error: 'access_denied', state: 's1' })}`))
  expect(signIns).toMatchObject([{ requestAt: undefined, responseAt: 0 }])
})

test('a device flow is one flow, with its pages and its polling', async () => {
  const poll = (response) =>
    hop(`POST ${AS_A}/token`, { form: { grant_type: GRANT_TYPE.deviceCode, device_code: 'd1' } }, response)
  const model = await modelOf(
    hop(
      `POST ${AS_A}/device`,
      { form: { client_id: 'tv' } },
      { json: { device_code: 'd1', verification_uri: `${AS_A}/go` } },
    ),
    poll({ status: 400, json: { error: 'authorization_pending' } }),
    hop(`GET ${AS_A}/go`, {}, page('')),
    poll(tokenResponse({ access_token: 't1' })),
  )
  expect(kindsOf(model)).toBe('device-authorization token login token')
  expect([model.flows.length, model.signIns.length, model.servers.length]).toEqual([1, 0, 1])
})
