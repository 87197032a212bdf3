import { createHash, randomBytes, sign } from 'node:crypto'
import { newKeyPair } from '../../src/main/platform/key-pair'
import { GRANT_TYPE, TOKEN_TYPE } from '../../src/shared/oauth'
import { type Hop, TRACE_VERSION, type Trace } from '../../src/shared/trace/types'

/** Seconds since 1970 at which built hops happen. */
export const NOW = 1_800_000_000
export const AS_A = 'https://as.a.example'
export const AS_B = 'https://as.b.example'
export const API = 'https://api.b.example/albums'
export const REDIRECT_URI = 'https://app.a.example/callback'

const encode = (value) => Buffer.from(JSON.stringify(value)).toString('base64url')
export const s256 = (text: string) => createHash('sha256').update(text).digest('base64url')
export const random = () => randomBytes(32).toString('base64url')
export const basic = (id: string, secret: string) => `Basic ${Buffer.from(`${id}:${secret}`).toString('base64')}`

/** Fields that are `undefined` are left out, and a list repeats its name. */
export function form(fields): string {
  const pairs = Object.entries(fields).flatMap(([name, value]) => [value ?? []].flat().map((item) => [name, `${item}`]))
  return new URLSearchParams(pairs).toString()
}

/** An ES256 key. `jwt` adds `iat`, `exp` and `jti` unless they are given, even as `undefined`. */
export function signer(kid = random().slice(0, 8)) {
  const { privateKey, publicKey } = newKeyPair()
  const jwk = { ...publicKey.export({ format: 'jwk' }), kid }
  function jwt(claims = {}, header = {}): string {
    const input = `${encode({ alg: 'ES256', kid, ...header })}.${encode({ iat: NOW, exp: NOW + 300, jti: random().slice(0, 12), ...claims })}`
    return `${input}.${sign('sha256', Buffer.from(input), { key: privateKey, dsaEncoding: 'ieee-p1363' }).toString('base64url')}`
  }
  const proof = (htm: string, htu: string, claims = {}, header = {}) =>
    jwt({ htm, htu, exp: undefined, ...claims }, { typ: 'dpop+jwt', kid: undefined, jwk, ...header })
  return { jwk, jwks: { keys: [jwk] }, privateJwk: privateKey.export({ format: 'jwk' }), jwt, proof }
}

export const unsignedJwt = (claims, header = {}) => `${encode({ alg: 'none', ...header })}.${encode(claims)}.`

interface Message {
  headers?: Record<string, string | string[] | undefined>
  form?: object
  json?: unknown
  body?: string
}

function message({ headers = {}, form: fields, json, body }: Message) {
  const type = fields ? 'application/x-www-form-urlencoded' : json === undefined ? undefined : 'application/json'
  return {
    headers: Object.entries({ 'content-type': type, ...headers }).flatMap(([name, value]) =>
      [value ?? []].flat().map((item): [string, string] => [name, item]),
    ),
    body: fields ? form(fields) : json === undefined ? body : JSON.stringify(json),
  }
}

/** `hop('POST https://…', { form }, { status, json })`. A response of `null` means that there was none. */
export function hop(
  line: string,
  request: Message = {},
  response: (Message & { status?: number }) | null = {},
  rest: Partial<Hop> = {},
): Hop {
  const space = line.indexOf(' ')
  return {
    startedAt: NOW * 1000,
    durationMs: 5,
    sender: 'client',
    request: { method: line.slice(0, space), url: line.slice(space + 1), ...message(request) },
    ...(response && { response: { status: response.status ?? 200, ...message(response) } }),
    ...rest,
  }
}

export const redirect = (location: string, status = 303) => ({ status, headers: { location } })
export const tokenResponse = (json) => ({
  json: { token_type: 'Bearer', expires_in: 300, ...json },
  headers: { 'cache-control': 'no-store', pragma: 'no-cache' },
})

export function metadataOf(issuer: string, more = {}) {
  return {
    issuer,
    authorization_endpoint: `${issuer}/authorize`,
    token_endpoint: `${issuer}/token`,
    jwks_uri: `${issuer}/jwks`,
    response_types_supported: ['code'],
    code_challenge_methods_supported: ['S256'],
    ...more,
  }
}

export function traceOf(hops: Hop[], context = {}): Trace {
  return { version: TRACE_VERSION, hops, context: { origin: 'capture', ...context } }
}

/** The place of each hop in `healthyChain`. */
export const AT = {
  challenge: 0,
  resourceMetadata: 1,
  metadataB: 2,
  metadataA: 3,
  authorization: 4,
  callback: 5,
  code: 6,
  keysA: 7,
  exchange: 8,
  grant: 9,
  keysB: 10,
  call: 11,
}

/**
 * A sign-in at A, an exchange for a grant, its redemption at B and the API call. `change` is merged into the named
 * part: `authorization`, `response`, `code`, `exchange` and `redemption` are parameters; `subject`, `idToken`, `grant`
 * and `access` are claims; `metadataA`, `metadataB` and `resourceMetadata` are documents;
 * `keys` holds the signers `a` and `b`.
 */
export function healthyChain(change: Record<string, object> = {}, context = {}) {
  const { a = signer('key-a'), b = signer('key-b') } = change.keys ?? {}
  const [verifier, code, state, nonce, secretA, secretB] = Array.from({ length: 6 }, random)
  const typed = { typ: 'at+jwt' }
  const subject = a.jwt(
    { iss: AS_A, sub: 'ada', aud: AS_A, client_id: 'app', scope: 'openid albums.read', ...change.subject },
    typed,
  )
  const idToken = a.jwt({ iss: AS_A, sub: 'ada', aud: 'app', nonce, email: 'ada@a.example', ...change.idToken })
  const grant = a.jwt({ iss: AS_A, sub: 'ada@a.example', aud: AS_B, scope: 'albums.read', ...change.grant })
  const access = b.jwt(
    { iss: AS_B, sub: 'ada@a.example', aud: API, client_id: 'app-at-b', scope: 'albums.read', ...change.access },
    typed,
  )
  const metadataUrl = 'https://api.b.example/.well-known/oauth-protected-resource/albums'
  const request = {
    response_type: 'code',
    client_id: 'app',
    redirect_uri: REDIRECT_URI,
    scope: 'openid albums.read',
    state,
    nonce,
    code_challenge: s256(verifier),
    code_challenge_method: 'S256',
    ...change.authorization,
  }
  const callback = `${REDIRECT_URI}?${form({ code, state, iss: AS_A, ...change.response })}`
  const atA = { authorization: basic('app', secretA) }
  const hops = [
    hop(
      `GET ${API}`,
      {},
      { status: 401, headers: { 'www-authenticate': `Bearer resource_metadata="${metadataUrl}"` } },
    ),
    hop(
      `GET ${metadataUrl}`,
      {},
      { json: { resource: API, authorization_servers: [AS_B], ...change.resourceMetadata } },
    ),
    hop(`GET ${AS_B}/.well-known/oauth-authorization-server`, {}, { json: metadataOf(AS_B, change.metadataB) }),
    hop(
      `GET ${AS_A}/.well-known/oauth-authorization-server`,
      {},
      { json: metadataOf(AS_A, { authorization_response_iss_parameter_supported: true, ...change.metadataA }) },
    ),
    hop(`GET ${AS_A}/authorize?${form(request)}`, {}, redirect(callback), { sender: 'browser' }),
    hop(`GET ${callback}`, {}, {}, { sender: 'browser' }),
    hop(
      `POST ${AS_A}/token`,
      {
        headers: atA,
        form: {
          grant_type: 'authorization_code',
          code,
          redirect_uri: REDIRECT_URI,
          code_verifier: verifier,
          ...change.code,
        },
      },
      tokenResponse({ access_token: subject, id_token: idToken }),
    ),
    hop(`GET ${AS_A}/jwks`, {}, { json: a.jwks }),
    hop(
      `POST ${AS_A}/token`,
      {
        headers: atA,
        form: {
          grant_type: GRANT_TYPE.tokenExchange,
          subject_token: subject,
          subject_token_type: TOKEN_TYPE.accessToken,
          resource: AS_B,
          scope: 'albums.read',
          ...change.exchange,
        },
      },
      tokenResponse({ access_token: grant, issued_token_type: TOKEN_TYPE.jwt, token_type: 'N_A' }),
    ),
    hop(
      `POST ${AS_B}/token`,
      {
        headers: { authorization: basic('app-at-b', secretB) },
        form: { grant_type: GRANT_TYPE.jwtBearer, assertion: grant, resource: API, ...change.redemption },
      },
      tokenResponse({ access_token: access }),
    ),
    hop(`GET ${AS_B}/jwks`, {}, { json: b.jwks }),
    hop(`GET ${API}`, { headers: { authorization: `Bearer ${access}` } }, { json: { albums: [] } }),
  ]
  return {
    trace: traceOf(hops, context),
    hops,
    a,
    b,
    verifier,
    code,
    state,
    nonce,
    secretA,
    secretB,
    subject,
    idToken,
    grant,
    access,
  }
}

/** The hops up to `index`, the last of them answered with an error instead. */
export function failingAt(trace: Trace, index: number, response: Message & { status?: number }): Trace {
  const hops = trace.hops.slice(0, index + 1)
  hops[index] = { ...hops[index], response: { status: response.status ?? 400, ...message(response) } }
  return { ...trace, hops }
}
