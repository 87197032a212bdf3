import { expect, test } from 'vitest'
import { buildModel } from '../../../src/shared/analysis/build-model'
import { maskTrace } from '../../../src/shared/masking/mask-trace'
import { GRANT_TYPE } from '../../../src/shared/oauth'
import { API, AS_A, AS_B, hop, metadataOf, signer, traceOf, unsignedJwt } from '../../support/traces'

const [key, next, impostor] = [signer('k1'), signer('k2'), signer('k1')]
const ROGUE = 'https://rogue.example'
const metadata = (at, more) =>
  hop(`GET ${at}/.well-known/oauth-authorization-server`, {}, { json: metadataOf(at, more) })
const keys = (at, { jwks }) => hop(`GET ${at}/jwks`, {}, { json: jwks })
const present = (assertion) => hop(`POST ${AS_B}/token`, { form: { grant_type: GRANT_TYPE.jwtBearer, assertion } })
const authenticate = (jwt) =>
  hop(`POST ${AS_B}/token`, { form: { grant_type: 'client_credentials', client_assertion: jwt } })
const prove = (dpop) => hop(`GET ${API}`, { headers: { dpop } })
const home = [metadata(AS_A), keys(AS_A, key)]
const grant = key.jwt({ iss: AS_A })
const CLIENT = 'https://app.example/client.json'
const registration = hop(
  `POST ${AS_B}/register`,
  { json: { redirect_uris: [], jwks: key.jwks } },
  { status: 201, json: { client_id: 'c1' } },
)
const document = hop(`GET ${CLIENT}`, {}, { json: { client_id: CLIENT, jwks_uri: 'https://app.example/jwks' } })

test.each([
  ['keys that come after the token', [present(grant), ...home], { status: 'verified', keysAt: 2 }],
  ['a key that was rotated out', [...home, present(grant), keys(AS_A, next)], { status: 'verified', keysAt: 1 }],
  [
    'a key that was rotated in',
    [...home, present(next.jwt({ iss: AS_A })), keys(AS_A, next)],
    { status: 'verified', keysAt: 3 },
  ],
  ['no kid', [...home, present(key.jwt({ iss: AS_A }, { kid: undefined }))], { status: 'verified' }],
  ['a kid that is not published', [...home, present(next.jwt({ iss: AS_A }))], { status: 'unknown-key', keysAt: 1 }],
  ['another key under the same kid', [...home, present(impostor.jwt({ iss: AS_A }))], { status: 'invalid' }],
  ['no keys at all', [present(grant)], { status: 'no-keys' }],
  [
    "another issuer's key",
    [...home, metadata(ROGUE), keys(ROGUE, next), present(next.jwt({ iss: AS_A }))],
    { status: 'unknown-key', signedBy: ROGUE },
  ],
  [
    'keys from metadata that only claims the issuer',
    [metadata(ROGUE, { issuer: AS_A }), keys(ROGUE, key), present(grant)],
    { status: 'no-keys' },
  ],
  [
    'keys that only share a host with the issuer',
    [hop(`GET ${AS_A}/other/keys`, {}, { json: next.jwks }), present(key.jwt({ iss: `${AS_A}/tenant` }))],
    { status: 'no-keys' },
  ],
  ['alg none', [...home, present(unsignedJwt({ iss: AS_A }))], { status: 'unsigned' }],
  ['a shared secret', [...home, present(key.jwt({ iss: AS_A }, { alg: 'HS256' }))], { status: 'symmetric' }],
  [
    'an algorithm that the key cannot serve',
    [...home, present(key.jwt({ iss: AS_A }, { alg: 'RS256' }))],
    { status: 'not-checked' },
  ],
  [
    'a signature that an exporter removed',
    [...home, present(grant.replace(/[^.]+$/, 'redacted'))],
    { status: 'not-checked' },
  ],
  ['a DPoP proof', [prove(key.proof('GET', API))], { status: 'verified' }],
  ["a DPoP proof with another's key", [prove(key.proof('GET', API, {}, { jwk: next.jwk }))], { status: 'invalid' }],
  [
    'a DPoP proof with its private key',
    [prove(key.proof('GET', API, {}, { jwk: key.privateJwk }))],
    { status: 'verified' },
  ],
  [
    'a registered client key',
    [registration, authenticate(key.jwt({ iss: 'c1', sub: 'c1' }))],
    { status: 'verified', keysAt: 0 },
  ],
  [
    "a key that is not the client's",
    [registration, authenticate(impostor.jwt({ iss: 'c1', sub: 'c1' }))],
    { status: 'invalid' },
  ],
  [
    'a client ID metadata document',
    [authenticate(key.jwt({ iss: CLIENT, sub: CLIENT })), document, keys('https://app.example', key)],
    { status: 'verified', keysAt: 2 },
  ],
])('%s, real and masked', async (_, hops, signature) => {
  const real = await buildModel(traceOf(hops))
  const masked = await buildModel(await maskTrace(real.trace))
  expect(real.tokens[0].signature).toMatchObject(signature)
  expect(masked.tokens[0].signature).toEqual(real.tokens[0].signature)
})

test('keys that arrive after masking cannot condemn a token', async () => {
  const masked = await maskTrace(traceOf([present(grant)]))
  const { tokens } = await buildModel({ ...masked, hops: [...masked.hops, ...home] })
  expect(tokens[0].signature.status).toBe('not-checked')
})
