import { createHash, createPrivateKey, randomUUID } from 'node:crypto'
import { SignJWT } from 'jose'
import { startLab } from '../../../src/main/lab/lab'
import { runInLab } from '../../../src/main/lab/run-in-lab'
import { loadScenario } from '../../../src/main/lab/scenarios'
import { createTransport } from '../../../src/main/net/transport'
import { newKeyPair } from '../../../src/main/platform/key-pair'
import { parseFederation } from '../../../src/shared/federation/parse-federation'
import { headerValue, headerValues } from '../../../src/shared/http/headers'
import { parseJsonObject } from '../../../src/shared/json'
import { CLIENT_ASSERTION_TYPE, GRANT_TYPE, TOKEN_TYPE } from '../../../src/shared/oauth'
import { Recorder } from '../../../src/shared/trace/recorder'

export const A = 'https://as.a.example'
export const B = 'https://as.b.example'
export const C = 'https://as.c.example'
export const NOTES = 'https://api.a.example/notes'
export const FILES = 'https://api.a.example/files'
export const ALBUMS = 'https://api.b.example/albums'
export const REDIRECT = 'http://127.0.0.1:4000/callback'
export const VERIFIER = 'v'.repeat(43)

export const now = () => Math.floor(Date.now() / 1000)
export const hash = (text) => createHash('sha256').update(text).digest('base64url')

export async function runScenario(id, faults = [], change = (scenario) => scenario) {
  const recorder = new Recorder({ origin: 'run' })
  await runInLab(change(await loadScenario(id, faults)), { recorder })
  return recorder.trace
}

/** A trusts nobody, B trusts A, and C is known but trusted by neither. */
export function federationWith({ a = {}, b = {}, notes = {}, trust = {}, clients = [] } = {}) {
  const file = {
    version: 1,
    domains: [
      {
        id: 'a',
        server: { issuer: A, refreshTokens: true, registration: true, ...a },
        apis: [
          { id: 'notes', resource: NOTES, scopes: ['read', 'write'], ...notes },
          { id: 'files', resource: FILES, scopes: ['read', 'files'] },
        ],
        clients: [
          { id: 'app', clientCredentials: true },
          { id: 'other', auth: 'client_secret_post', clientCredentials: true },
          { id: 'spa', auth: 'none' },
          ...clients,
        ],
        users: [{ id: 'ada' }, { id: 'grace' }],
      },
      { id: 'b', server: { issuer: B, ...b }, apis: [{ id: 'albums', resource: ALBUMS, scopes: ['read', 'write'] }] },
      { id: 'c', server: { issuer: C } },
    ],
    trusts: [{ from: 'a', to: 'b', subject: { at: 'receiver', map: { ada: 'ada-at-b', app: 'app-at-b' } }, ...trust }],
  }
  return parseFederation(JSON.stringify(file), 'test')
}

export function dpopKey() {
  const { privateKey, publicKey } = newKeyPair()
  const header = { alg: 'ES256', typ: 'dpop+jwt', jwk: publicKey.export({ format: 'jwk' }) }
  const proof = (htm, htu, claims = {}) =>
    new SignJWT({ htm, htu, iat: now(), jti: randomUUID(), ...claims }).setProtectedHeader(header).sign(privateKey)
  return { privateKey, jwk: header.jwk, proof }
}

/** Speaks raw HTTP to a lab, so that a test can get exactly one thing wrong. */
export class Visitor {
  recorder = new Recorder({ origin: 'lab' })

  constructor(readonly lab) {
    lab.recorder = this.recorder
    this.transport = createTransport({ recorder: this.recorder, lab: lab.network })
  }

  credentials(id) {
    return this.lab.clients.find((client) => client.id === id)
  }

  async send(method, url, { headers = {}, form, body, identity } = {}) {
    const fields = Object.entries(form ?? {}).flatMap(([name, value]) =>
      [value ?? []].flat().map((item) => [name, item]),
    )
    const all = { ...(form && { 'Content-Type': 'application/x-www-form-urlencoded' }), ...headers }
    const request = {
      method,
      url,
      headers: Object.entries(all),
      body: form ? String(new URLSearchParams(fields)) : body,
    }
    const { response, error } = (await this.transport.send(request, { identity })).hop
    if (!response) throw new Error(error.message)
    return {
      ...response,
      json: parseJsonObject(response.body) ?? {},
      header: (name) => headerValue(response.headers, name),
    }
  }

  async authentication(issuer, id, claims = {}) {
    const { auth, secrets, privateKey, keyId } = this.credentials(id) ?? {}
    if (auth !== 'private_key_jwt') return { client_id: id, client_secret: secrets?.[issuer] }
    const client_assertion = await new SignJWT({
      iss: id,
      sub: id,
      aud: issuer,
      exp: now() + 60,
      jti: randomUUID(),
      ...claims,
    })
      .setProtectedHeader({ alg: 'ES256', kid: keyId })
      .sign(createPrivateKey(privateKey))
    return { client_assertion_type: CLIENT_ASSERTION_TYPE, client_assertion }
  }

  async post(issuer, path, form, { client = 'app', assertion, ...rest } = {}) {
    return this.send('POST', issuer + path, {
      form: { ...(await this.authentication(issuer, client, assertion)), ...form },
      ...rest,
    })
  }

  token(form, options) {
    return this.post(A, '/token', { grant_type: 'client_credentials', scope: 'read', ...form }, options)
  }

  async accessToken(form = { resource: NOTES }, options) {
    return (await this.token(form, options)).json.access_token
  }

  /** The last response, and the parameters of the redirect to the client if it came to that. */
  async authorize(params, { username = 'ada', password } = {}) {
    const cookies = new Map()
    const form = { username, password: password ?? this.lab.users.find((user) => user.username === username).password }
    let url = `${A}/authorize?${new URLSearchParams(Object.entries(params).filter(([, value]) => value))}`
    let submit = false
    for (;;) {
      const headers = { Cookie: [...cookies.values()].join('; '), Accept: 'text/html' }
      const response = await this.send(submit ? 'POST' : 'GET', url, { headers, form: submit ? form : undefined })
      for (const cookie of headerValues(response.headers, 'set-cookie'))
        cookies.set(cookie.split('=')[0], cookie.split(';')[0])
      submit = response.status === 200 && !submit
      if (submit) continue
      if (response.status !== 303) return { ...response, params: {} }
      const next = new URL(response.header('location'), url)
      if (next.origin !== A) return { ...response, params: Object.fromEntries(next.searchParams) }
      url = next.href
    }
  }

  request(changes) {
    const pkce = { code_challenge: hash(VERIFIER), code_challenge_method: 'S256' }
    return { response_type: 'code', client_id: 'app', redirect_uri: REDIRECT, scope: 'read', ...pkce, ...changes }
  }

  async code(changes, user) {
    return (await this.authorize(this.request(changes), user)).params.code
  }

  redeemCode(code, form, options) {
    const usual = { grant_type: 'authorization_code', code, redirect_uri: REDIRECT, code_verifier: VERIFIER }
    return this.post(A, '/token', { ...usual, ...form }, options)
  }

  async signIn(changes = {}) {
    return (await this.redeemCode(await this.code(changes), {}, { client: changes.client_id })).json
  }

  refresh(refresh_token, form, options) {
    return this.post(A, '/token', { grant_type: 'refresh_token', refresh_token, ...form }, options)
  }

  exchange(subject_token, form, options) {
    const usual = { grant_type: GRANT_TYPE.tokenExchange, subject_token_type: TOKEN_TYPE.accessToken, resource: B }
    return this.post(A, '/token', { ...usual, subject_token, ...form }, options)
  }

  /** A grant from A to B, or an access token for the notes, signed with a server's real key. */
  forge(kind, claims, header, domain = 'a') {
    const usual = {
      iss: A,
      sub: 'ada',
      client_id: 'app',
      scope: 'read',
      iat: now(),
      exp: now() + 60,
      jti: randomUUID(),
    }
    const [typ, aud] = kind === 'grant' ? ['JWT', B] : ['at+jwt', NOTES]
    return this.lab.sign(domain, { typ, ...header }, { ...usual, aud, ...claims })
  }

  redeem(assertion, form, { issuer = B, ...options } = {}) {
    return this.post(issuer, '/token', { grant_type: GRANT_TYPE.jwtBearer, assertion, ...form }, options)
  }

  call(token, { url = NOTES, proof, identity } = {}) {
    const headers = proof ? { Authorization: `DPoP ${token}`, DPoP: proof } : { Authorization: `Bearer ${token}` }
    return this.send('GET', url, { headers, identity })
  }
}

export async function visit(federation, work, options) {
  const visitor = new Visitor(await startLab(federation, options))
  try {
    return await work(visitor)
  } finally {
    visitor.transport.close()
    await visitor.lab.close()
  }
}
