import { createHmac } from 'node:crypto'
import { describe, expect, it } from 'vitest'
import { GRANT_TYPE, TOKEN_TYPE } from '../../../src/shared/oauth'
import {
  basic,
  call,
  challenge,
  findingsIn,
  hop,
  issuing,
  linked,
  metadata,
  metadataOf,
  redeem,
  redirect,
  refusal,
  signIn,
  token,
  unsignedJwt,
  use,
  WELL_KNOWN,
} from './kit'

// Part D of docs/requirements.md. The hashes and signatures themselves are tested with the token code.

const at = (seconds: number, hops) => hops.flat().map((each) => ({ ...each, startedAt: seconds * 1000 }))
const encode = (value) => Buffer.from(JSON.stringify(value)).toString('base64url')

async function verdictsOf(traffic) {
  const verdicts = {}
  for (const { check, verdict } of await findingsIn(traffic))
    verdicts[check] = [...new Set([verdicts[check] ?? [], verdict].flat())].join()
  return verdicts
}

it('V1: the verifier of RFC 7636 fits its challenge', async () => {
  const traffic = signIn({
    verifier: 'dBjftJeZ4CVP-mB92K27uhbUJU1p1r_wW1gFWFOEjXk',
    request: { code_challenge: 'E9Melhoa2OwvFrEMTJguCHaoeK1t8URWbuGJSstw-cM' },
  })
  expect(await verdictsOf(traffic)).toMatchObject({
    'pkce-method': 'pass',
    'pkce-verifier-form': 'pass',
    'pkce-verifier-matches': 'pass',
  })
})

describe('V3 and V4: the proof in Figure 13 of RFC 9449', () => {
  const url = 'https://resource.example.org/protectedresource'
  const value = 'Kz~8mXK1EalYznwH-LC-1fBAo.4Ljp~zsPE_NeO.gxU'
  const dpop =
    'eyJ0eXAiOiJkcG9wK2p3dCIsImFsZyI6IkVTMjU2IiwiandrIjp7Imt0eSI6IkVDIiwieCI6Imw4dEZyaHgtMzR0VjNoUklDUkRZOXpDa0RscEJoRjQyVVFVZldWQVdCRnMiLCJ5IjoiOVZFNGpmX09rX282NHpiVFRsY3VOSmFqSG10NnY5VERWclUwQ2R2R1JEQSIsImNydiI6IlAtMjU2In19.eyJqdGkiOiJlMWozVl9iS2ljOC1MQUVCIiwiaHRtIjoiR0VUIiwiaHR1IjoiaHR0cHM6Ly9yZXNvdXJjZS5leGFtcGxlLm9yZy9wcm90ZWN0ZWRyZXNvdXJjZSIsImlhdCI6MTU2MjI2MjYxOCwiYXRoIjoiZlVIeU8ycjJaM0RaNTNFc05yV0JiMHhXWG9hTnk1OUlpS0NBcWtzbVFFbyJ9.2oW9RP35yRqzhrtNP86L-Ey71EOptxRimPPToA1plemAgR6pxHF8y6-yqyVnmcw6Fy1dqd-jfxSYoMxhAJpLjA'
  const proven = call(value, {}, { authorization: `DPoP ${value}`, dpop }, url)
  const introspection = hop(
    'POST https://server.example.com/introspect',
    { form: { token: value } },
    { json: { active: true, cnf: { jkt: '0ZcOCORZNYy-DWpqq30jZyJGHTN0d2HglBV3uiguA4I' } } },
  )

  it('verifies, and fits its token and its key', async () => {
    expect(await verdictsOf(at(1562262618, [proven, introspection]))).toMatchObject({
      'signature-valid': 'pass',
      'dpop-proof-form': 'pass',
      'dpop-proof-target': 'pass',
      'dpop-proof-fresh': 'pass',
      'dpop-token-hash': 'pass',
      'dpop-key-binding': 'pass',
    })
  })

  it('warns when its jti comes twice in one trace', async () => {
    expect(await verdictsOf(at(1562262618, [proven, proven]))).toMatchObject({ 'dpop-proof-fresh': 'pass,warn' })
  })
})

describe('V3: the token requests in Figures 2, 5 and 7 of RFC 9449', () => {
  const figure2 =
    'eyJ0eXAiOiJkcG9wK2p3dCIsImFsZyI6IkVTMjU2IiwiandrIjp7Imt0eSI6IkVDIiwieCI6Imw4dEZyaHgtMzR0VjNoUklDUkRZOXpDa0RscEJoRjQyVVFVZldWQVdCRnMiLCJ5IjoiOVZFNGpmX09rX282NHpiVFRsY3VOSmFqSG10NnY5VERWclUwQ2R2R1JEQSIsImNydiI6IlAtMjU2In19.eyJqdGkiOiItQndDM0VTYzZhY2MybFRjIiwiaHRtIjoiUE9TVCIsImh0dSI6Imh0dHBzOi8vc2VydmVyLmV4YW1wbGUuY29tL3Rva2VuIiwiaWF0IjoxNTYyMjYyNjE2fQ.2-GxA6T8lP4vfrg8v-FdWP0A0zdrj8igiMLvqRMUvwnQg4PtFLbdLXiOSsX0x7NVY-FNyJK70nfbV37xRZT3Lg'
  const figure7 =
    'eyJ0eXAiOiJkcG9wK2p3dCIsImFsZyI6IkVTMjU2IiwiandrIjp7Imt0eSI6IkVDIiwieCI6Imw4dEZyaHgtMzR0VjNoUklDUkRZOXpDa0RscEJoRjQyVVFVZldWQVdCRnMiLCJ5IjoiOVZFNGpmX09rX282NHpiVFRsY3VOSmFqSG10NnY5VERWclUwQ2R2R1JEQSIsImNydiI6IlAtMjU2In19.eyJqdGkiOiItQndDM0VTYzZhY2MybFRjIiwiaHRtIjoiUE9TVCIsImh0dSI6Imh0dHBzOi8vc2VydmVyLmV4YW1wbGUuY29tL3Rva2VuIiwiaWF0IjoxNTYyMjY1Mjk2fQ.pAqut2IRDm_De6PR93SYmGBPXpwrAk90e8cP2hjiaG5QsGSuKDYW7_X620BxqhvYC8ynrrvZLTk41mSRroapUA'
  const refresh_token = 'Q..Zkm29lexi8VnWg2zPW1x-tgGad0Ibc3s3EwM_Ni4-g'
  const answer = issuing('Kz~8mXK1EalYznwH-LC-1fBAo.4Ljp~zsPE_NeO.gxU', { token_type: 'DPoP', refresh_token })
  const request = (seconds: number, dpop: string, fields) =>
    at(seconds, [
      hop(
        'POST https://server.example.com/token',
        { form: { client_id: 's6BhdRkqt', ...fields }, headers: { dpop } },
        answer,
      ),
    ])
  const redemption = request(1562262616, figure2, { grant_type: 'authorization_code', code: 'SplxlOBeZQQYbYS6WxSbIA' })
  const refresh = request(1562265296, figure7, { grant_type: 'refresh_token', refresh_token })

  it.each([
    ['Figure 2', redemption],
    ['Figure 7', refresh],
  ])('the proof of %s verifies, and fits its request', async (_, traffic) => {
    expect(await verdictsOf(traffic)).toMatchObject({
      'signature-valid': 'pass',
      'dpop-proof-form': 'pass',
      'dpop-proof-target': 'pass',
      'dpop-proof-fresh': 'pass',
    })
  })

  it('warns in one trace, since the two proofs share a jti', async () => {
    expect(await verdictsOf([redemption, refresh])).toMatchObject({ 'dpop-proof-fresh': 'pass,warn' })
  })
})

it('V6: an unsigned JWT fails as a grant and as an access token', async () => {
  const unsigned = unsignedJwt({ iss: 'joe', exp: 1300819380, 'http://example.com/is_root': true })
  expect(await verdictsOf(at(1300819000, [redeem(unsigned)]))).toMatchObject({ 'grant-claims': 'fail' })
  expect(await verdictsOf(at(1300819000, use(unsigned)))).toMatchObject({ 'jwt-access-token': 'fail' })
})

it('V7: a JWS whose payload is prose is no grant', async () => {
  const jws = `${encode({ alg: 'HS256' })}.${Buffer.from('Some prose.').toString('base64url')}.c2lnbmF0dXJl`
  expect(await findingsIn([redeem(jws)])).toContainEqual(
    expect.objectContaining({
      check: 'grant-claims',
      verdict: 'fail',
      message: expect.stringContaining('a JWS, not a JWT'),
    }),
  )
})

describe('the chaining examples', () => {
  const [A, B] = ['https://as.a.example/auth', 'https://as.b.example/auth']
  const KEY = {
    kty: 'EC',
    crv: 'P-256',
    kid: '2813308004',
    use: 'sig',
    x: 'MXfMrj_tgPJHxkfmDAx0m74E-T-DuLYCNdmuqtpfP_E',
    y: 'YX82bI52OPBED1h_1HpsxAyWzrQ7DChAAVX9Q9E8uYQ',
  }
  const GRANT =
    'eyJhbGciOiJFUzI1NiIsImtpZCI6IjI4MTMzMDgwMDQifQ.eyJpc3MiOiJodHRwczovL2FzLmEuZXhhbXBsZS9hdXRoIiwiZXhwIjoxNjk1Mjg3NzUyLCJpYXQiOjE2OTUyODc2OTIsInN1YiI6ImpvaG5kb2VAYS5leGFtcGxlIiwiYXVkIjoiaHR0cHM6Ly9hcy5iLmV4YW1wbGUvYXV0aCJ9.Li8Rh-c-R0xirbuXlX8x6sQkZRqJIms9U8Rk8cL7uh1Mm232O6mwz1osPEMNef4OFUW-qTfA0C9QdeIl-e0KsA'

  function chain(grant: string, { issuerB = B, response = issuing('opaque-token'), subject = 'opaque-subject' } = {}) {
    const exchange = {
      grant_type: GRANT_TYPE.tokenExchange,
      resource: B,
      subject_token: subject,
      subject_token_type: TOKEN_TYPE.accessToken,
    }
    return [
      hop(`GET https://as.a.example${WELL_KNOWN}/auth`, {}, { json: metadataOf(A) }),
      hop(`GET ${A}/jwks`, {}, { json: { keys: [KEY] } }),
      hop(`GET https://as.b.example${WELL_KNOWN}/auth`, {}, { json: metadataOf(B, { issuer: issuerB }) }),
      token(exchange, issuing(grant, { token_type: 'N_A', issued_token_type: TOKEN_TYPE.jwt, expires_in: 60 }), {}, A),
      token(
        { grant_type: GRANT_TYPE.jwtBearer, assertion: grant, resource: 'https://api.b.example/' },
        response,
        { authorization: basic('b', 'another-secret') },
        B,
      ),
    ]
  }

  it('V8: verifies, and is valid in its last second', async () => {
    const verdicts = await verdictsOf(at(1695287751, chain(GRANT)))
    expect(verdicts).toMatchObject({
      'signature-valid': 'pass',
      'grant-current': 'pass',
      'grant-audience': 'pass',
      'grant-single-audience': 'pass',
      'grant-redemption': 'pass',
      'audience-restricted': 'unknown',
    })
    expect(Object.values(verdicts).join()).not.toContain('fail')
  })

  it('V8: has expired a second later', async () => {
    expect(await verdictsOf(at(1695287752, chain(GRANT, { response: refusal('invalid_grant') })))).toMatchObject({
      'grant-current': 'fail',
    })
  })

  it('V8: fails at both ends where the issuer has a final slash, and traces that to the exchange', async () => {
    const findings = await findingsIn(at(1695287751, chain(GRANT, { issuerB: `${B}/` })))
    const mismatch = [{ value: B }, { value: `${B}/` }]
    expect(findings.filter(({ check }) => check === 'grant-audience')).toMatchObject([
      { hop: 3, verdict: 'fail', mismatch, spec: 'RFC 10092 §2.3.3' },
      { hop: 4, verdict: 'fail', mismatch, spec: 'RFC 7523 §3', origin: 3 },
    ])
  })

  it('V9: one changed character breaks the signature', async () => {
    expect(await verdictsOf(at(1695287751, chain(GRANT.replace('.Li8R', '.Mi8R'))))).toMatchObject({
      'signature-valid': 'fail',
    })
  })

  it('V10: the older grant expired before it was issued, and its signature is unknown', async () => {
    const input = `${encode({ alg: 'HS256' })}.${encode({ iss: A, aud: B, sub: 'john_doe@a.org', iat: 1695287692, exp: 1695284092 })}`
    const grant = `${input}.${createHmac('sha256', 'unpublished').update(input).digest('base64url')}`
    expect(await verdictsOf(at(1695287692, chain(grant)))).toMatchObject({
      'time-claims': 'fail',
      'signature-valid': 'unknown',
      'grant-audience': 'pass',
    })
  })
})

describe('V11: the examples of Distributed OAuth', () => {
  const [resource, server] = ['https://api.example.com/resource', 'https://as.example.com']
  const asked = (uri: string) => linked(uri, `${server}${WELL_KNOWN}`, resource)

  it('fails the link as printed, with its stray quote', async () => {
    expect(await verdictsOf([asked(`${resource}"`)])).toMatchObject({
      'resource-uri-link': 'fail',
      'resource-uri-covers': 'fail',
      'server-metadata-link': 'pass',
    })
  })

  it('passes without the quote, and warns of the Basic secret', async () => {
    const request = token(
      { resource },
      issuing('opaque-token'),
      { authorization: basic('s6BhdRkqt3', 'gX1fBat3bV') },
      server,
    )
    expect(await verdictsOf([asked(resource), metadata({}, server), request])).toMatchObject({
      'resource-uri-link': 'pass',
      'resource-as-advertised': 'pass',
      'discovered-server-credentials': 'warn',
    })
  })
})

it("V12: Discovery's 400 warns, and its issuer is looked up with the path last", async () => {
  const issuer = 'https://as.example.com/issuer1'
  const traffic = [
    hop('GET https://rs.example.com/resource', {}, challenge(`error="invalid_request", issuer="${issuer}"`, 400)),
    hop(`GET https://as.example.com${WELL_KNOWN}/issuer1`, {}, { json: metadataOf(issuer) }),
  ]
  expect(await verdictsOf(traffic)).toMatchObject({
    'challenge-status': 'warn',
    'challenge-issuer': 'pass',
    'server-metadata-url': 'pass',
    'issuer-matches': 'pass',
  })
})

it('V13: the implicit request of Resource Indicators has a good resource, and warns', async () => {
  const query =
    'response_type=token&client_id=s6BhdRkqt3&state=laeb&redirect_uri=https://client.example.com/cb&resource=https://rs.example.com/'
  const traffic = [
    hop(
      `GET https://as.example.com/authorize?${query}`,
      {},
      redirect('https://client.example.com/cb#access_token=2YotnFZFEjr1zCsicMWpAA&token_type=Bearer&state=laeb'),
    ),
  ]
  expect(await verdictsOf(traffic)).toMatchObject({
    'resource-syntax': 'pass',
    'no-implicit-grant': 'warn',
    'state-matches': 'pass',
  })
})

it.each([
  ['https://api.example.com/resource/1?x=1', []],
  ['https://API.example.com:443/resource', []],
  ['https://api.example.com/resource2', ['resource-uri-covers']],
  ['https://api.example.com/resource/%2e%2e/admin', ['resource-uri-covers']],
  ['https://api.example.com:8443/resource', ['resource-uri-covers']],
  ['https://api.example.co/resource', ['resource-uri-host']],
  ['https://i.example.com/resource', ['resource-uri-host']],
])('V14: a call to %s fails %j', async (called, failing) => {
  const findings = await findingsIn([linked('https://api.example.com/resource', undefined, called)])
  expect(findings.filter(({ verdict }) => verdict === 'fail').map(({ check }) => check)).toEqual(failing)
})
