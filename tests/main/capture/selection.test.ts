import { describe, expect, test } from 'vitest'
import { entry, har, hopsOf, jwt, read, TOKEN_REQUEST } from './build-har'

const AS = 'https://as.corp.example'
const APP = 'https://app.corp.example'
const AUTHORIZE = `${AS}/a?response_type=code&client_id=app&redirect_uri=${APP}/cb&state=s`
const page = { type: 'document', html: '<p>' }
const call = { type: 'fetch', json: {} }

/** Each row is `['keep' | 'hide', entry]`. */
async function expectSelection(rows, creator) {
  const hops = await hopsOf(
    har(
      rows.map(([, each]) => each),
      creator,
    ),
  )
  const label = ({ request }, at) => `${at} ${request.method} ${request.url}`
  const wanted = rows.flatMap(([choice, each], at) => (choice === 'keep' ? [label(each, at)] : []))
  expect(hops.map((hop) => label(hop, hop.entry))).toEqual(wanted)
}

test('OAuth is known by what it carries, whatever the path', () =>
  expectSelection([
    ['keep', entry('POST https://a.example/x', 500, { form: { subject_token: 'y'.repeat(9000), grant_type: 'z' } })],
    ['keep', entry('GET https://b.example/x', 200, { json: { keys: [{ kty: 'EC' }] } })],
    ['keep', entry('GET https://c.example/x', 200, { json: { issuer: 'i', token_endpoint: 't' } })],
    ['keep', entry('POST https://d.example/x', 200, { form: { token: 't' }, json: { active: false } })],
    ['keep', entry('GET https://e.example/x', 401, { answers: { 'X-Was-WWW-Authenticate': 'Bearer' } })],
    ['keep', entry('GET https://f.example/x.png', 200, { headers: { AUTHORIZATION: 'dpop abc' } })],
    ['keep', entry('GET https://g.example/.well-known/openid-configuration', 200, page)],
    ['keep', entry('GET https://h.example/#/cb?error=access_denied&state=1', 200, page)],
    ['keep', entry(`GET https://i.example/x?access_token=${jwt({})}`, 200, call)],
  ]))

test('look-alikes are noise', () =>
  expectSelection([
    ['keep', TOKEN_REQUEST],
    ['hide', entry('GET https://blog.example/oauth/token', 200, page)],
    ['hide', entry('GET https://shop.example/?code=SUMMER10&state=CA', 200, page)],
    ['hide', entry(`POST https://t.example/e?dl=${APP}/cb?x=1&code=abcdefghijklmnopqrst&state=12345678`, 204)],
    ['hide', entry('POST https://t.example/mp', 200, { form: { client_id: '123.456', event: 'login' } })],
    ['hide', entry('GET https://maps.example/style?access_token=pk.abcdef', 200, call)],
    ['hide', entry('GET https://cdn.example/oauth.js', 200, { type: 'script', json: { access_token: 1 } })],
    ['hide', entry('GET https://intranet.example/', 401, { answers: { 'WWW-Authenticate': 'Negotiate' } })],
    ['hide', entry('GET https://ads.example/bid', 403, call)],
    ['hide', entry('GET https://ads.example/bid', 0, { error: 'net::ERR_BLOCKED_BY_CLIENT' })],
    ['hide', entry(`GET ${APP}/.well-known/appspecific/com.chrome.devtools.json`, 404)],
  ]))

test('a sign-in keeps its pages and redirects, through an upstream provider, and nothing beside them', () =>
  expectSelection([
    ['hide', entry(`GET ${APP}/`, 200, page)],
    ['keep', entry(`GET ${APP}/login`, 302, { location: AUTHORIZE })],
    ['keep', entry(`GET ${AUTHORIZE}`, 302, { location: '/ui' })],
    ['keep', entry(`GET ${AS}/ui`, 200, page)],
    ['hide', entry(`GET ${AS}/logo.png`, 404)],
    ['hide', entry(`GET ${AS}/strings`, 200, call)],
    ['hide', entry('GET https://ads.example/frame', 302, { type: 'document', location: 'https://ads.example/sync' })],
    ['keep', entry('POST https://idp.example/sso', 200, { ...page, form: { SAMLRequest: 'x' } })],
    ['keep', entry('POST https://idp.example/password', 200, page)],
    ['keep', entry(`POST ${AS}/acs`, 303, { location: `${APP}/cb?code=1&state=s` })],
    ['keep', entry(`GET ${APP}/cb?code=1&state=s`, 302, { location: '/oops' })],
    ['keep', entry(`GET ${APP}/oops`, 500, page)],
    ['hide', entry(`GET ${APP}/help`, 200, page)],
    ['hide', entry(`GET ${AS}/account`, 200, page)],
  ]))

test('what a response named is kept whatever it answers, with the redirects that follow', () =>
  expectSelection([
    [
      'keep',
      entry('GET https://api.example/a', 401, {
        answers: { 'WWW-Authenticate': 'Bearer resource_metadata="https://api.example/meta"' },
      }),
    ],
    ['keep', entry('GET https://api.example/meta', 301, { location: 'https://www.example/' })],
    ['keep', entry('GET https://www.example/', 200, page)],
    ['keep', entry(`GET ${AS}/m`, 200, { json: { issuer: AS, jwks_uri: 'https://keys.example/k' } })],
    ['keep', entry('GET https://keys.example/k', 0, { error: 'net::ERR_NAME_NOT_RESOLVED' })],
  ]))

describe('API calls that show no token', () => {
  const API = 'https://api.corp.example'
  const preflight = (url, status) =>
    entry(`OPTIONS ${url}`, status, { headers: { 'Access-Control-Request-Headers': 'authorization' } })
  const forApi = entry(`POST ${AS}/token`, 200, {
    form: { grant_type: 'x', resource: API },
    json: { access_token: 'a' },
  })

  test('a refusal is kept, and so is the retry that worked', () =>
    expectSelection([
      ['hide', entry(`GET ${APP}/me`, 401, call)],
      ['keep', TOKEN_REQUEST],
      ['hide', entry(`GET ${API}/public`, 200, call)],
      ['keep', entry(`GET ${API}/orders`, 401, call)],
      ['keep', entry(`GET ${API}/orders`, 200, call)],
    ]))

  test('an issued token is recognised in the wrong header, but not in a cookie', () =>
    expectSelection([
      ['keep', TOKEN_REQUEST],
      ['keep', entry('GET https://x.example/a', 400, { headers: { 'X-Token': 'opaque-access-token-0001' } })],
      ['hide', entry('GET https://x.example/b', 200, { headers: { Cookie: 't=opaque-access-token-0001' } })],
    ]))

  test('a preflight is kept with its call, even when listed after it, or when it stopped the call', () =>
    expectSelection([
      ['keep', TOKEN_REQUEST],
      ['keep', entry('GET https://x.example/a', 0, { type: 'fetch', error: 'net::ERR_FAILED' })],
      ['keep', preflight('https://x.example/a', 401)],
      ['keep', preflight(`${API}/b`, 405)],
      ['hide', entry('OPTIONS https://t.example/e', 204)],
    ]))

  test('a sanitised capture keeps the first few calls to the resource, and every refusal', () =>
    expectSelection(
      [
        ['hide', entry(`GET ${API}/before`, 200, call)],
        ['keep', forApi],
        ...Array.from({ length: 12 }, (_, at) => [at < 10 ? 'keep' : 'hide', entry(`GET ${API}/${at}`, 200, call)]),
        ['keep', entry(`GET ${API}/late`, 403, call)],
      ],
      'WebInspector',
    ))
})

describe('merging', () => {
  const start = Date.parse('2026-03-01T10:00:00Z')

  test('interleaves files by time, and names the source of each hop', async () => {
    const browser = har(
      [entry(`GET ${AUTHORIZE}`, 302, { location: `${APP}/cb?code=1` }), entry(`GET ${APP}/cb?code=1`, 200, page)],
      'Firefox',
    )
    const { trace } = await read(browser, har([TOKEN_REQUEST], 'mitmproxy', start + 50))
    expect(trace.hops.map(({ source, entry }) => `${source}#${entry}`)).toEqual(['file0#0', 'file1#0', 'file0#1'])
    expect(trace.context.capture).toMatchObject({ fromBrowser: false, files: [{ entries: 2 }, { entries: 1 }] })
  })

  test('shows a request that two files saw once, but a real repeat twice', async () => {
    expect(await hopsOf(har([TOKEN_REQUEST]), har([TOKEN_REQUEST, TOKEN_REQUEST]))).toHaveLength(2)
    expect(await hopsOf(har([TOKEN_REQUEST]), har([TOKEN_REQUEST], 'mitmproxy', start + 60_000))).toHaveLength(2)
  })

  test('refuses a masked trace, whose tokens would match nothing', async () => {
    const masked = JSON.stringify({ version: 1, hops: [], context: { origin: 'run' }, secrets: {} })
    await expect(read(har([TOKEN_REQUEST]), masked)).rejects.toThrow('file1 is masked')
  })
})
