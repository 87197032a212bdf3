import type { Provider } from 'oidc-provider'
import type { JsonObject } from '../../../shared/json'
import { OAuthError } from '../site/oauth-error'
import type { Authority, Consent } from './authority'
import { mintAccessToken, mintIdToken, mintRefreshToken } from './mint'
import { apisServedBy, findTargets, requestedResources, type Target, targetError, targetOf } from './targets'

/** Who is asking for a token, and the keys that they proved. */
export interface Presenter {
  client: string
  isPublic?: boolean
  /** Thumbprints of the DPoP key and of the TLS client certificate. */
  proofKey?: string
  certificate?: string
}

export interface TokenRequest extends Presenter {
  params: URLSearchParams
}

/** One `grant_type`. The client is authenticated, and its proof checked, before `respond` is called. */
export interface GrantType {
  name: string
  parameters: string[]
  respond(authority: Authority, request: TokenRequest, provider: Provider): Promise<JsonObject>
}

/** With no `resource`, the scopes say which APIs are meant (RFC 9068 §3); failing that, the token is for this server. */
function defaultTargets(authority: Authority, scopes: string[]): Target[] {
  const meant = apisServedBy(authority).filter((api) => api.scopes.some((scope) => scopes.includes(scope)))
  const targets = (meant.length > 1 ? meant.filter((api) => api.tokenFormat === 'jwt') : meant).map(targetOf)
  return targets.length > 0 ? targets : [{ audience: authority.issuer }]
}

/** The resources that a token request names, within those first granted (RFC 8707 §2.2). */
export function resourcesWithin(authority: Authority, consent: Consent, params: URLSearchParams): string[] {
  const asked = requestedResources(authority, params.getAll('resource'))
  const limited = consent.resources.length > 0 && !authority.skips('granted-resource') && !authority.skips('resource')
  const stray = limited ? asked.find((resource) => !consent.resources.includes(resource)) : undefined
  if (stray !== undefined) throw targetError(authority, `The resource \`${stray}\` was not among those granted.`)
  return asked.length > 0 ? asked : consent.resources
}

function scopesFor(targets: Target[], held: string[]): string[] {
  if (targets.length === 0 || targets.some((target) => !target.api)) return held
  return held.filter((scope) => targets.some(({ api }) => api?.scopes.includes(scope)))
}

export interface TokenOrder {
  resources: string[]
  /** All that the consent holds for those resources, when absent. */
  scopes?: string[]
  nonce?: string
}

export async function issueTokens(authority: Authority, consent: Consent, presenter: Presenter, order: TokenOrder) {
  if (consent.revoked) throw new OAuthError('invalid_grant', 'The grant has been revoked.')
  const named = findTargets(authority, order.resources)
  const alone =
    authority.options.resourceParameter === 'single' || named.some(({ api }) => api && api.tokenFormat !== 'jwt')
  if (alone && named.length > 1)
    throw targetError(authority, 'These resources cannot share a token. Ask for one at a time.')
  const scopes = order.scopes ?? scopesFor(named, consent.identity.scopes)
  const targets = named.length > 0 ? named : defaultTargets(authority, scopes)

  const { proofKey, certificate } = presenter
  const wantsCertificate = certificate && targets.some(({ api }) => api?.binding === 'mtls')
  const cnf = wantsCertificate ? { 'x5t#S256': certificate } : proofKey ? { jkt: proofKey } : undefined
  return {
    access_token: await mintAccessToken(authority, consent, { targets, scopes, cnf }),
    token_type: cnf?.jkt ? 'DPoP' : 'Bearer',
    expires_in: authority.options.accessTokenLifetime,
    scope: [...(consent.openid ? ['openid'] : []), ...scopes].join(' ') || undefined,
    id_token: consent.openid ? await mintIdToken(authority, consent, order.nonce) : undefined,
    refresh_token: consent.refreshable
      ? mintRefreshToken(authority, consent, presenter.isPublic ? cnf : undefined)
      : undefined,
  }
}
