import type { PlacedApi } from '../../../../shared/federation/directory'
import { isJsonObject, type JsonObject } from '../../../../shared/json'
import { GRANT_TYPE, TOKEN_TYPE } from '../../../../shared/oauth'
import { audiencesOf } from '../../../../shared/tokens/jwt'
import { allowed, OAuthError } from '../../site/oauth-error'
import type { Authority } from '../authority'
import { accessScopes, listedId } from '../consent'
import { contextOf, mintGrant } from '../mint'
import { type PresentedToken, verifyPresentedToken } from '../presented-token'
import { type GrantType, issueTokens, type TokenRequest } from '../token-response'
import { type ExchangeTarget, exchangeTarget } from './exchange-target'

interface Exchange {
  authority: Authority
  request: TokenRequest
  subject: PresentedToken
  scopes: string[]
  context: JsonObject
}

/** The current actor goes outermost, around those before it (RFC 8693 §4.1). */
async function actorOf(
  authority: Authority,
  { params, client }: TokenRequest,
  subject: PresentedToken,
): Promise<unknown> {
  const { act, may_act } = subject.claims
  const given = params.has('actor_token') || params.has('actor_token_type')
  const actor = given ? (await verifyPresentedToken(authority, params, 'actor')).identity : undefined
  if (actor && actor.client !== client) throw new OAuthError('invalid_request', 'The actor token is another client’s.')
  const sub = actor?.subject ?? (subject.identity.client === client ? undefined : client)
  if (sub && isJsonObject(may_act) && may_act.sub !== sub) {
    throw new OAuthError('invalid_request', `The subject token’s \`may_act\` does not name \`${sub}\`.`)
  }
  return sub ? { sub, iss: authority.issuer, act } : act
}

function requireSameKey({ claims, identity }: PresentedToken, { client, proofKey, certificate }: TokenRequest): void {
  const bound = isJsonObject(claims.cnf) ? Object.values(claims.cnf)[0] : undefined
  if (bound && identity.client === client && bound !== proofKey && bound !== certificate) {
    throw new OAuthError('invalid_request', 'The subject token is bound to a key that this request does not prove.')
  }
}

/** The exchange in the policy's terms. */
function tokenInHand({ authority, request, subject, scopes }: Exchange) {
  const client = listedId(authority, request.client)
  const holder = authority.skips('subject-token-client') ? client : listedId(authority, subject.identity.client)
  const audiences = audiencesOf(subject.claims)
  const mapped = authority.domain.apis.filter(({ audience }) => audience && audiences.includes(audience))
  return {
    client,
    subject: { ...subject.identity, client: holder },
    subjectAudiences: [...audiences, ...mapped.map((api) => api.resource)],
    scopes: authority.skips('exchange-scope') ? undefined : scopes,
  }
}

function decideGrant(exchange: Exchange, target: ExchangeTarget) {
  const { authority, request, scopes, context } = exchange
  const route = {
    from: authority.domain.id,
    to: target.domain.id,
    api: target.api?.id,
    brokered: target.kind !== 'grant',
  }
  const { grant, audiences } = allowed(authority.site.policy.exchange({ ...tokenInHand(exchange), ...route }))
  const granted = authority.skips('exchange-scope') && scopes.length > 0 ? scopes : grant.scopes
  return { identity: { ...grant, client: request.client, scopes: granted }, context, audiences }
}

async function issueGrant(exchange: Exchange, target: ExchangeTarget & { kind: 'grant' }): Promise<JsonObject> {
  const { authority, request } = exchange
  const decided = decideGrant(exchange, target)
  const idJag = request.params.get('requested_token_type') === TOKEN_TYPE.idJag
  const audiences = target.audiences ?? (idJag ? [target.domain.server.issuer] : decided.audiences)
  const claims = { resource: idJag ? target.api?.resource : undefined }
  return {
    access_token: await mintGrant(authority, decided, { audiences, idJag, claims }),
    issued_token_type: idJag ? TOKEN_TYPE.idJag : TOKEN_TYPE.jwt,
    token_type: 'N_A',
    expires_in: authority.options.grantLifetime,
    scope: decided.identity.scopes.join(' ') || undefined,
  }
}

/** The server as client: it redeems its own grant, and hands back only the far domain's token. */
async function fetchFarToken(exchange: Exchange, target: ExchangeTarget & PlacedApi): Promise<JsonObject> {
  const { authority, request } = exchange
  const decided = decideGrant(exchange, target)
  const { proofKey, certificate } = request
  const byCertificate = target.api.binding === 'mtls' && certificate
  const requested_cnf = byCertificate ? { 'x5t#S256': certificate } : proofKey ? { jkt: proofKey } : undefined
  const { access_token, token_type, expires_in, scope } = await authority.caller
    .requestToken(target.domain.server.issuer, {
      grant_type: GRANT_TYPE.jwtBearer,
      assertion: await mintGrant(authority, decided, { audiences: decided.audiences, claims: { requested_cnf } }),
      resource: target.api.resource,
      scope: decided.identity.scopes.join(' '),
    })
    .catch((error) => {
      throw error instanceof OAuthError ? new OAuthError('invalid_target', error.message) : error
    })
  return { access_token, issued_token_type: TOKEN_TYPE.accessToken, token_type, expires_in, scope }
}

async function delegate(exchange: Exchange, { api, domain }: PlacedApi): Promise<JsonObject> {
  const { authority, request, context } = exchange
  const { token } = allowed(
    authority.site.policy.delegate({ ...tokenInHand(exchange), domain: domain.id, api: api.id }),
  )
  const resources = [api.resource]
  const consent = { identity: { ...token, client: request.client }, resources, context }
  return {
    ...(await issueTokens(authority, consent, request, { resources })),
    issued_token_type: TOKEN_TYPE.accessToken,
  }
}

export const tokenExchange: GrantType = {
  name: GRANT_TYPE.tokenExchange,
  parameters: [
    'audience',
    'requested_token_type',
    'subject_token',
    'subject_token_type',
    'actor_token',
    'actor_token_type',
  ],
  async respond(authority, request) {
    const subject = await verifyPresentedToken(authority, request.params, 'subject')
    requireSameKey(subject, request)
    const context = { ...contextOf(subject.claims), act: await actorOf(authority, request, subject) }
    const target = exchangeTarget(authority, request.params)
    const scopes = accessScopes(authority, request.params.get('scope'), target.domain.id)
    const exchange = { authority, request, subject, context, scopes }
    if (target.kind === 'grant') return issueGrant(exchange, target)
    return target.kind === 'own-api' ? delegate(exchange, target) : fetchFarToken(exchange, target)
  },
}
