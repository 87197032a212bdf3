import type { JsonObject } from '../../json'
import type { FederationDomain, Trust } from '../schema'
import { discloseClaims } from '../transcription'

export const BASIC_SCOPE = 'basic'
export const CLAIMS_SCOPE = 'claims'

/** Asked for in the exchange, it adds the far realm as audience and the claims that may go there. */
export const crossingScope = (domain: string) => `to-${domain}`

/** Keycloak's user profile polices names such as `email`, so claims are stored under names of their own. */
export const attributeOf = (claim: string) => `claim:${claim}`

function mapper(name: string, protocolMapper: string, config: Record<string, string> = {}) {
  const places = { 'access.token.claim': 'true', 'introspection.token.claim': 'true' }
  return { name, protocol: 'openid-connect', protocolMapper, config: { ...places, ...config } }
}

function claimMappers(claims: JsonObject) {
  return Object.keys(claims).map((claim) =>
    mapper(claim, 'oidc-usermodel-attribute-mapper', {
      'user.attribute': attributeOf(claim),
      // An unescaped dot would nest the claim.
      'claim.name': claim.replaceAll('.', '\\.'),
      'jsonType.label': 'JSON',
    }),
  )
}

function clientScope(name: string, inToken: boolean, protocolMappers: object[]) {
  return {
    name,
    protocol: 'openid-connect',
    attributes: { 'include.in.token.scope': String(inToken) },
    protocolMappers,
  }
}

export function identityScopes(claims: JsonObject) {
  const username = { 'user.attribute': 'username', 'claim.name': 'preferred_username', 'jsonType.label': 'String' }
  return [
    clientScope(BASIC_SCOPE, false, [
      mapper('sub', 'oidc-sub-mapper'),
      mapper('username', 'oidc-usermodel-property-mapper', username),
    ]),
    clientScope(CLAIMS_SCOPE, false, claimMappers(claims)),
  ]
}

/** Keycloak takes a token's audience from its scopes. */
export function apiScopes({ apis }: FederationDomain) {
  return [...new Set(apis.flatMap(({ scopes }) => scopes))].map((scope) => {
    const audiences = apis
      .filter(({ scopes }) => scopes.includes(scope))
      .map(({ id, resource }) => mapper(id, 'oidc-audience-mapper', { 'included.custom.audience': resource }))
    return clientScope(scope, true, audiences)
  })
}

export function scopeForCrossing(trust: Trust, farIssuer: string, claims: JsonObject) {
  const audience = mapper('far realm', 'oidc-audience-mapper', { 'included.client.audience': farIssuer })
  return clientScope(crossingScope(trust.to), true, [audience, ...claimMappers(discloseClaims(trust, claims))])
}
