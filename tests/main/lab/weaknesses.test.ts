import { createPublicKey, createSecretKey } from 'node:crypto'
import { decodeJwt, SignJWT } from 'jose'
import { afterAll, describe, expect, test } from 'vitest'
import { closeLabs } from '../../../src/main/lab/run-in-lab'
import { API_WEAKNESSES, SERVER_WEAKNESSES } from '../../../src/shared/federation/lab-options'
import { TOKEN_TYPE } from '../../../src/shared/oauth'
import { A, B, C, dpopKey, FILES, federationWith, hash, NOTES, now, visit } from './support'

afterAll(closeLabs)

const ID_JAG = { typ: 'oauth-id-jag+jwt' }
const DOCUMENT = 'https://app.example/client.json'
const expired = () => ({ iat: now() - 120, exp: now() - 60 })
const resign = (token, header, key) => new SignJWT(decodeJwt(token)).setProtectedHeader(header).sign(key)
const errorOf = ({ status, json }) => (status < 300 ? 'accepted' : json.error)
const outcomeOf = ({ params, body }) => (params.code ? 'accepted' : (params.error ?? /invalid_\w+/.exec(body)?.[0]))

async function boundToken(v) {
  const key = dpopKey()
  const token = await v.accessToken({ resource: NOTES }, { headers: { DPoP: await key.proof('POST', `${A}/token`) } })
  return { key, token, ath: hash(token) }
}

// Each: what a sound server answers, the wrong request, and any settings that it needs.
const SERVER_CASES = {
  'exchange-target': [
    'invalid_target',
    async (v) => v.exchange(await v.accessToken(), { resource: 'https://as.z.example' }),
  ],
  'exchange-scope': ['invalid_scope', async (v) => v.exchange(await v.accessToken(), { scope: 'write' })],
  'subject-token-signature': [
    'invalid_request',
    async (v) => v.exchange(await v.forge('access', {}, { kid: undefined }, 'c')),
  ],
  'subject-token-expiry': ['invalid_request', async (v) => v.exchange(await v.forge('access', expired()))],
  'subject-token-type': [
    'invalid_request',
    async (v) => v.exchange(await v.accessToken(), { subject_token_type: TOKEN_TYPE.idToken }),
  ],
  'subject-token-client': ['invalid_request', async (v) => v.exchange(await v.accessToken(), {}, { client: 'other' })],
  'grant-signature': [
    'invalid_grant',
    async (v) => v.redeem(await v.forge('grant', {}, { kid: v.lab.servers[0].jwks.keys[0].kid }, 'c')),
  ],
  'grant-unsigned': ['invalid_grant', async (v) => v.redeem(await v.forge('grant', {}, { alg: 'none' }))],
  'grant-embedded-key': [
    'invalid_grant',
    async (v) => {
      const { jwk, privateKey } = dpopKey()
      return v.redeem(await resign(await v.forge('grant'), { alg: 'ES256', jwk }, privateKey))
    },
  ],
  'grant-algorithm': [
    'invalid_grant',
    async (v) => {
      const pem = createPublicKey({ key: v.lab.servers[0].jwks.keys[0], format: 'jwk' }).export({
        type: 'spki',
        format: 'pem',
      })
      return v.redeem(await resign(await v.forge('grant'), { alg: 'HS256' }, createSecretKey(pem)))
    },
  ],
  'grant-audience': ['invalid_grant', async (v) => v.redeem(await v.forge('grant', { aud: `${B}/` }))],
  'grant-expiry': ['invalid_grant', async (v) => v.redeem(await v.forge('grant', expired()))],
  'grant-type': ['invalid_grant', async (v) => v.redeem(await v.accessToken())],
  'grant-issuer': ['invalid_grant', async (v) => v.redeem(await v.forge('grant', { iss: C }, {}, 'c'))],
  'grant-subject': ['invalid_grant', async (v) => v.redeem(await v.forge('grant', { sub: 'grace' }))],
  'grant-scope': ['invalid_scope', async (v) => v.redeem(await v.forge('grant'), { scope: 'write' })],
  'grant-client': ['invalid_grant', async (v) => v.redeem(await v.forge('grant', {}, ID_JAG), {}, { client: 'other' })],
  'own-grant': ['invalid_grant', async (v) => v.redeem(await v.forge('grant', {}, ID_JAG), {}, { issuer: A })],
  resource: ['invalid_target', (v) => v.token({ resource: `${NOTES}#top` })],
  'granted-resource': [
    'invalid_target',
    async (v) => v.redeemCode(await v.code({ resource: NOTES }), { resource: FILES }),
  ],
  'code-reuse': [
    'invalid_grant',
    async (v) => {
      const code = await v.code()
      expect(errorOf(await v.redeemCode(code))).toBe('accepted')
      return v.redeemCode(code)
    },
  ],
  'code-client': ['invalid_grant', async (v) => v.redeemCode(await v.code(), {}, { client: 'other' })],
  'code-redirect-uri': [
    'invalid_grant',
    async (v) => v.redeemCode(await v.code(), { redirect_uri: 'http://127.0.0.1:4001/callback' }),
  ],
  'redirect-uri': [
    'invalid_redirect_uri',
    async (v) => outcomeOf(await v.authorize(v.request({ redirect_uri: 'https://elsewhere.example/' }))),
  ],
  'pkce-required': [
    'invalid_request',
    async (v) =>
      outcomeOf(await v.authorize(v.request({ client_id: 'spa', code_challenge: '', code_challenge_method: '' }))),
  ],
  'pkce-verifier': ['invalid_grant', async (v) => v.redeemCode(await v.code(), { code_verifier: 'w'.repeat(43) })],
  'pkce-downgrade': ['invalid_grant', async (v) => v.redeemCode(await v.code(), { code_verifier: undefined })],
  'refresh-client': [
    'invalid_grant',
    async (v) => v.refresh((await v.signIn()).refresh_token, {}, { client: 'other' }),
  ],
  'refresh-scope': ['invalid_scope', async (v) => v.refresh((await v.signIn()).refresh_token, { scope: 'read write' })],
  'refresh-rotation': [
    'invalid_grant',
    async (v) => {
      const { refresh_token } = await v.signIn({ client_id: 'spa' })
      expect(errorOf(await v.refresh(refresh_token, {}, { client: 'spa' }))).toBe('accepted')
      return v.refresh(refresh_token, {}, { client: 'spa' })
    },
  ],
  'client-authentication': ['invalid_client', (v) => v.token({ client_secret: 'a guess' }, { client: 'other' })],
  'client-assertion-audience': ['invalid_client', (v) => v.token({}, { assertion: { aud: [A, C] } })],
  'client-assertion-subject': ['invalid_client', (v) => v.token({}, { assertion: { sub: 'nobody' } })],
  'client-document': [
    'invalid_client',
    async (v) => outcomeOf(await v.authorize(v.request({ client_id: DOCUMENT }))),
    {
      clientDocuments: [{ url: DOCUMENT, client: 'spa', metadata: { client_id: 'https://other.example/client.json' } }],
    },
  ],
  'registration-redirect-uri': [
    'invalid_redirect_uri',
    (v) => {
      const body = JSON.stringify({ redirect_uris: ['http://app.example/callback'] })
      return v.send('POST', `${A}/register`, { headers: { 'Content-Type': 'application/json' }, body })
    },
  ],
  'introspection-caller': [
    'invalid_request',
    async (v) => v.send('POST', `${A}/introspect`, { form: { token: await v.accessToken() } }),
  ],
  'introspection-state': [
    'inactive',
    async (v) => {
      const token = await v.accessToken()
      const state = async () => ((await v.post(A, '/introspect', { token })).json.active ? 'accepted' : 'inactive')
      expect(await state()).toBe('accepted')
      expect((await v.post(A, '/revoke', { token })).status).toBe(200)
      return state()
    },
  ],
  'dpop-proof': [
    'invalid_dpop_proof',
    async (v) => v.token({}, { headers: { DPoP: await dpopKey().proof('POST', `${B}/token`) } }),
  ],
  'request-uri': [
    'invalid_request_uri',
    async (v) => {
      const reference = { client_id: 'app', request_uri: (await v.post(A, '/par', v.request())).json.request_uri }
      expect(outcomeOf(await v.authorize(reference))).toBe('accepted')
      return outcomeOf(await v.authorize(reference))
    },
  ],
}

const API_CASES = {
  'token-signature': ['invalid_token', async (v) => v.call(await v.forge('access', {}, { kid: undefined }, 'c'))],
  'token-unsigned': ['invalid_token', async (v) => v.call(await v.forge('access', {}, { alg: 'none' }))],
  'token-audience': ['invalid_token', async (v) => v.call(await v.accessToken({ resource: FILES }))],
  'token-expiry': ['invalid_token', async (v) => v.call(await v.forge('access', expired()))],
  'token-issuer': ['invalid_token', async (v) => v.call(await v.forge('access', { iss: C }, {}, 'c'))],
  'token-type': ['invalid_token', async (v) => v.call((await v.signIn({ scope: 'openid read' })).id_token)],
  'token-scope': ['insufficient_scope', async (v) => v.call(await v.forge('access', { scope: 'files' }))],
  'dpop-proof': [
    'invalid_dpop_proof',
    async (v) => {
      const { key, token, ath } = await boundToken(v)
      expect(errorOf(await v.call(token, { proof: await key.proof('GET', NOTES, { ath }) }))).toBe('accepted')
      return v.call(token, { proof: await key.proof('GET', FILES, { ath }) })
    },
  ],
  'dpop-binding': [
    'invalid_token',
    async (v) => {
      const { token, ath } = await boundToken(v)
      return v.call(token, { proof: await dpopKey().proof('GET', NOTES, { ath }) })
    },
  ],
  'dpop-as-bearer': ['invalid_token', async (v) => v.call((await boundToken(v)).token)],
  'certificate-binding': [
    'invalid_token',
    async (v) => {
      const identity = v.credentials('app')
      const token = await v.accessToken({ resource: NOTES }, { identity })
      expect(errorOf(await v.call(token, { identity }))).toBe('accepted')
      return v.call(token, { identity: v.credentials('other') })
    },
    { binding: 'mtls' },
  ],
}

async function attempt(federation, wrongRequest) {
  const result = await visit(federation, wrongRequest)
  return typeof result === 'string' ? result : errorOf(result)
}

function servers(weaknesses, settings) {
  return federationWith({ a: { weaknesses, ...settings }, b: { weaknesses } })
}

describe('a server', () => {
  test.each(SERVER_WEAKNESSES.filter((name) => name !== 'error-codes'))(
    'checks %s unless it is weak there',
    async (name) => {
      const [refusal, wrongRequest, settings] = SERVER_CASES[name]
      expect(await attempt(servers([], settings), wrongRequest)).toBe(refusal)
      expect(await attempt(servers([name], settings), wrongRequest)).toBe('accepted')
    },
  )

  test('that is weak in error-codes still refuses, in the wrong words', async () => {
    expect(await attempt(servers(['error-codes']), SERVER_CASES['grant-expiry'][1])).toBe('access_denied')
  })

  test('that is weak in one validation keeps the others', async () => {
    await visit(servers(['grant-expiry']), async (v) => {
      for (const name of ['grant-signature', 'grant-audience', 'grant-subject', 'subject-token-expiry']) {
        const [refusal, wrongRequest] = SERVER_CASES[name]
        expect(errorOf(await wrongRequest(v)), name).toBe(refusal)
      }
    })
  })
})

describe('an API', () => {
  test.each(API_WEAKNESSES)('checks %s unless it is weak there', async (name) => {
    const [refusal, wrongRequest, settings] = API_CASES[name]
    expect(await attempt(federationWith({ notes: settings }), wrongRequest)).toBe(refusal)
    expect(await attempt(federationWith({ notes: { ...settings, weaknesses: [name] } }), wrongRequest)).toBe('accepted')
  })
})
