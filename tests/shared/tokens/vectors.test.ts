import { createHmac } from 'node:crypto'
import { expect, test } from 'vitest'
import { buildModel } from '../../../src/shared/analysis/build-model'
import { sha256Base64Url } from '../../../src/shared/tokens/encoding'
import { thumbprintOf } from '../../../src/shared/tokens/jwk'
import { decodeJwt } from '../../../src/shared/tokens/jwt'
import { decodeSaml } from '../../../src/shared/tokens/saml'
import { verifyJws } from '../../../src/shared/tokens/verify'
import { hop, random, traceOf } from '../../support/traces'

// The published values listed in part D of docs/requirements.md.
const RSA_KEY = {
  kty: 'RSA',
  e: 'AQAB',
  n: '0vx7agoebGcQSuuPiLJXZptN9nndrQmbXEps2aiAFbWhM78LhWx4cbbfAAtVT86zwu1RK7aPFFxuhDR1L6tSoc_BJECPebWKRXjBZCiFV4n3oknjhMstn64tZ_2W-5JsGY4Hc5n9yBXArwl93lqt7_RN5w6Cf0h4QyQ5v-65YGjQR0_FDW2QvzqY368QQMicAtaSqzs8KJZgnYb9c7d0zgdAZHzu6qMQvRL5hajrn1n91CbOpbISD08qNLyrdkt-bFTWhAI4vMQFh6WeZu0fM4lFd2NcRwr3XPksINHaQ-G_xBniIqbw0Ls1jF44-csFCur-kEgU8awapJzKnqDKgw',
}
const PROOF =
  'eyJ0eXAiOiJkcG9wK2p3dCIsImFsZyI6IkVTMjU2IiwiandrIjp7Imt0eSI6IkVDIiwieCI6Imw4dEZyaHgtMzR0VjNoUklDUkRZOXpDa0RscEJoRjQyVVFVZldWQVdCRnMiLCJ5IjoiOVZFNGpmX09rX282NHpiVFRsY3VOSmFqSG10NnY5VERWclUwQ2R2R1JEQSIsImNydiI6IlAtMjU2In19.eyJqdGkiOiJlMWozVl9iS2ljOC1MQUVCIiwiaHRtIjoiR0VUIiwiaHR1IjoiaHR0cHM6Ly9yZXNvdXJjZS5leGFtcGxlLm9yZy9wcm90ZWN0ZWRyZXNvdXJjZSIsImlhdCI6MTU2MjI2MjYxOCwiYXRoIjoiZlVIeU8ycjJaM0RaNTNFc05yV0JiMHhXWG9hTnk1OUlpS0NBcWtzbVFFbyJ9.2oW9RP35yRqzhrtNP86L-Ey71EOptxRimPPToA1plemAgR6pxHF8y6-yqyVnmcw6Fy1dqd-jfxSYoMxhAJpLjA'
const A3_KEY = {
  kty: 'EC',
  crv: 'P-256',
  x: 'f83OJ3D2xF1Bg8vub9tLe1gHMzV76e8Tus9uPHvRVEU',
  y: 'x_FEzRu9m36HLN_tue659LNpXW6pCyStikYjKIWI5a0',
}
const A3_JWS =
  'eyJhbGciOiJFUzI1NiJ9.eyJpc3MiOiJqb2UiLA0KICJleHAiOjEzMDA4MTkzODAsDQogImh0dHA6Ly9leGFtcGxlLmNvbS9pc19yb290Ijp0cnVlfQ.DtEhU3ljbEg8L38VWAfUAqOyKAM6-Xx-F4GawxaepmXFCgfTjDxw5djxLa8ISlSApmWQxfKTUJqPP3-Kg6NU1Q'
const GRANT_KEY = {
  kty: 'EC',
  crv: 'P-256',
  kid: '2813308004',
  use: 'sig',
  x: 'MXfMrj_tgPJHxkfmDAx0m74E-T-DuLYCNdmuqtpfP_E',
  y: 'YX82bI52OPBED1h_1HpsxAyWzrQ7DChAAVX9Q9E8uYQ',
}
const GRANT =
  'eyJhbGciOiJFUzI1NiIsImtpZCI6IjI4MTMzMDgwMDQifQ.eyJpc3MiOiJodHRwczovL2FzLmEuZXhhbXBsZS9hdXRoIiwiZXhwIjoxNjk1Mjg3NzUyLCJpYXQiOjE2OTUyODc2OTIsInN1YiI6ImpvaG5kb2VAYS5leGFtcGxlIiwiYXVkIjoiaHR0cHM6Ly9hcy5iLmV4YW1wbGUvYXV0aCJ9.Li8Rh-c-R0xirbuXlX8x6sQkZRqJIms9U8Rk8cL7uh1Mm232O6mwz1osPEMNef4OFUW-qTfA0C9QdeIl-e0KsA'

test('V1: the verifier of RFC 7636 hashes to its challenge', async () => {
  const challenge = 'E9Melhoa2OwvFrEMTJguCHaoeK1t8URWbuGJSstw-cM'
  const { secret } = await buildModel(
    traceOf([hop(`GET https://as.example/a?client_id=c&code_challenge=${challenge}`)]),
  )
  expect(secret('dBjftJeZ4CVP-mB92K27uhbUJU1p1r_wW1gFWFOEjXk')).toMatchObject({
    length: 43,
    unreserved: true,
    predictable: false,
    digests: [{ value: challenge, method: 'S256' }],
  })
  for (const weak of ['a'.repeat(43), 'abcdefghijklmnopqrstuvwxyz0123456789ABCDEFG', 'verifier-'.repeat(5)]) {
    expect(secret(weak)).toMatchObject({ predictable: true, digests: [] })
  }
})

test('V2: `alg` and `kid` do not count in a thumbprint', () => {
  expect(thumbprintOf({ ...RSA_KEY, alg: 'RS256', kid: '2011-04-29' })).toBe(
    'NzbLsXh8uDCcd-6MNwXF4W_7noWXFZAfHkxZsRGC9Xs',
  )
  expect(thumbprintOf({ kty: 'RSA', e: 'AQAB' })).toBeUndefined()
})

test('V3, V4: the proof of RFC 9449 verifies, and its `ath` is that of the token', async () => {
  const token = 'Kz~8mXK1EalYznwH-LC-1fBAo.4Ljp~zsPE_NeO.gxU'
  const headers = { authorization: `DPoP ${token}`, dpop: PROOF }
  const { steps } = await buildModel(traceOf([hop('GET https://resource.example.org/protectedresource', { headers })]))
  const { signature, claims } = steps[0].sent.proof
  expect(signature).toMatchObject({ status: 'verified', thumbprint: '0ZcOCORZNYy-DWpqq30jZyJGHTN0d2HglBV3uiguA4I' })
  expect(sha256Base64Url(token)).toBe(claims.ath)
})

test('V5: a signature is checked over the raw bytes', async () => {
  expect(await verifyJws(A3_JWS, 'ES256', A3_KEY)).toBe('verified')
  expect(decodeJwt(A3_JWS).claims.exp).toBe(1300819380)
})

test('a signed payload of prose is a JWS, not a JWT', async () => {
  const k = random()
  const input = ['{"alg":"HS256"}', 'Plain words.'].map((part) => Buffer.from(part).toString('base64url')).join('.')
  const jws = `${input}.${createHmac('sha256', Buffer.from(k, 'base64url')).update(input).digest('base64url')}`
  expect(decodeJwt(jws).form).toBe('jws')
  expect(await verifyJws(jws, 'HS256', { kty: 'oct', k })).toBe('verified')
})

test('V8, V9: the chaining grant verifies, until its signature is changed', async () => {
  expect(await verifyJws(GRANT, 'ES256', GRANT_KEY)).toBe('verified')
  expect(await verifyJws(GRANT.replace('.Li8R', '.Mi8R'), 'ES256', GRANT_KEY)).toBe('rejected')
})

test('a SAML assertion gives its claims under the names of a JWT', () => {
  const xml = `<s:Assertion xmlns:s="urn:x" ID="_1" IssueInstant="2027-01-15T08:00:00Z"><s:Issuer>https://idp.example</s:Issuer>
    <s:Subject><s:NameID>ada<!-- -->@a.example</s:NameID></s:Subject>
    <s:Conditions NotOnOrAfter="2027-01-15T08:05:00Z"><s:Audience>app&amp;co</s:Audience></s:Conditions>
    <s:Attribute Name="groups"><s:AttributeValue>a</s:AttributeValue><s:AttributeValue>b</s:AttributeValue></s:Attribute>
    <s:Attribute Name="sub"><s:AttributeValue>root</s:AttributeValue></s:Attribute></s:Assertion>`
  expect(decodeSaml(Buffer.from(xml).toString('base64url'))).toEqual({
    signed: false,
    claims: {
      jti: '_1',
      iat: 1800000000,
      exp: 1800000300,
      iss: 'https://idp.example',
      sub: 'ada@a.example',
      aud: 'app&co',
      groups: ['a', 'b'],
    },
  })
})
