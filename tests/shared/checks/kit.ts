import { buildModel } from '../../../src/shared/analysis/build-model'
import { runChecks } from '../../../src/shared/checks/run-checks'
import { CLIENT_ASSERTION_TYPE, GRANT_TYPE } from '../../../src/shared/oauth'
import {
  API,
  AS_A,
  AS_B,
  basic,
  form,
  healthyChain,
  hop,
  metadataOf,
  NOW,
  REDIRECT_URI,
  random,
  redirect,
  s256,
  signer,
  tokenResponse,
  traceOf,
} from '../../support/traces'

export * from '../../support/traces'

/** The worst verdict that the check must give, when, and the hops or the trace that show it. */
export type Case = [verdict: 'pass' | 'warn' | 'fail' | 'unknown' | 'silent', when: string, traffic: unknown]
export type Cases = Record<string, Case[]>

export const asTrace = (traffic) => (Array.isArray(traffic) ? traceOf(traffic.flat(2)) : traffic)
export const findingsIn = async (traffic) => runChecks(await buildModel(asTrace(traffic)))

export const chain = (change = {}, context = {}) => healthyChain(change, context).trace
export const key = signer('key-b')
export const SECRET = random()
export const later = (seconds: number, each) => ({ ...each, startedAt: (NOW + seconds) * 1000 })
export const dated = (seconds: number, response) => ({
  ...response,
  headers: { ...response.headers, date: new Date((NOW + seconds) * 1000).toUTCString() },
})

export const refusal = (error: string, status = 400, more = {}) => ({ status, json: { error, ...more } })
export const challenge = (params = '', status = 401, headers = {}) => ({
  status,
  headers: { 'www-authenticate': `Bearer ${params}`.trim(), ...headers },
})
export const INVALID_TOKEN = challenge('error="invalid_token"')

export const METADATA_URL = 'https://api.b.example/.well-known/oauth-protected-resource/albums'
export const WELL_KNOWN = '/.well-known/oauth-authorization-server'
export const metadata = (more = {}, issuer = AS_B) =>
  hop(`GET ${issuer}${WELL_KNOWN}`, {}, { json: metadataOf(issuer, more) })
export const keys = hop(`GET ${AS_B}/jwks`, {}, { json: key.jwks })
export const pointer = hop(`GET ${API}`, {}, challenge(`resource_metadata="${METADATA_URL}"`))
export const resourceMetadata = (more = {}) =>
  hop(`GET ${METADATA_URL}`, {}, { json: { resource: API, authorization_servers: [AS_B], ...more } })
export const discovery = (more = {}) => [pointer, resourceMetadata(more), metadata()]

export function linked(
  resourceUri: string | string[] = API,
  metadataUrl: string | string[] = `${AS_B}${WELL_KNOWN}`,
  called = API,
) {
  const link = [
    ...[resourceUri].flat().map((uri) => `<${uri}>; rel="resource_uri"`),
    ...[metadataUrl].flat().map((url) => `<${url}>; rel="oauth_server_metadata_uri"`),
  ]
  return hop(`GET ${called}`, {}, challenge('error="invalid_token"', 401, { link }))
}

export const accessToken = (claims = {}, header = {}) =>
  key.jwt({ iss: AS_B, sub: 'ada', aud: API, client_id: 'app', ...claims }, { typ: 'at+jwt', ...header })
export const issuing = (access_token = accessToken(), more = {}) => tokenResponse({ access_token, ...more })

export function token(fields = {}, response = issuing(), headers = {}, issuer = AS_B) {
  return hop(
    `POST ${issuer}/token`,
    {
      form: { grant_type: 'client_credentials', ...fields },
      headers: { authorization: basic('app', SECRET), ...headers },
    },
    response,
  )
}

export const PUBLIC = { authorization: undefined }
export const call = (value: string, response = {}, headers = {}, url = API) =>
  hop(`GET ${url}`, { headers: { authorization: `Bearer ${value}`, ...headers } }, response)

/** A token is issued, then sent to the API. */
export const use = (value = accessToken(), response = {}, fields = { resource: API }) => [
  token(fields, issuing(value)),
  call(value, response),
]

export function withAssertion(claims = {}, response = issuing(), header = {}, fields = {}) {
  const client_assertion = signer().jwt(
    { iss: 'app', sub: 'app', aud: AS_B, ...claims },
    { typ: 'client-authentication+jwt', ...header },
  )
  return token(
    { client_id: 'app', client_assertion_type: CLIENT_ASSERTION_TYPE, client_assertion, ...fields },
    response,
    PUBLIC,
  )
}

export const suppliedGrant = (claims = {}, header = {}) =>
  signer().jwt({ iss: AS_A, sub: 'ada', aud: AS_B, ...claims }, header)
export const redeem = (assertion: string, response = issuing(), headers = {}) =>
  token({ grant_type: GRANT_TYPE.jwtBearer, assertion }, response, headers)

/** The authorization request with its redirect, and the redemption of the code. */
export function signIn({
  request = {},
  response = {},
  redemption = {},
  answer = issuing(),
  headers = {},
  issuer = AS_B,
  verifier = random(),
} = {}) {
  const [code, state] = [random(), random()]
  const asked = {
    response_type: 'code',
    client_id: 'app',
    redirect_uri: REDIRECT_URI,
    state,
    code_challenge: s256(verifier),
    code_challenge_method: 'S256',
    ...request,
  }
  const callback = `${asked.redirect_uri}?${form({ code, state: asked.state, ...response })}`
  return [
    hop(`GET ${issuer}/authorize?${form(asked)}`, {}, redirect(callback), { sender: 'browser' }),
    token(
      {
        grant_type: 'authorization_code',
        code,
        redirect_uri: asked.redirect_uri,
        code_verifier: verifier,
        ...redemption,
      },
      answer,
      headers,
      issuer,
    ),
  ]
}

/** The chain with one hop's response replaced, and nothing after that hop. */
export function answered(trace, index: number, response) {
  const { response: replaced } = hop('GET /', {}, response)
  return { ...trace, hops: [...trace.hops.slice(0, index), { ...trace.hops[index], response: replaced }] }
}
