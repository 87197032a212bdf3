import type { JWK } from 'jose'
import type { Identity } from '../../../shared/federation/identity'
import type { ServerWeakness } from '../../../shared/federation/lab-options'
import { serverClientId } from '../../../shared/federation/policy'
import type { FederationDomain } from '../../../shared/federation/schema'
import type { JsonObject } from '../../../shared/json'
import { Caller } from '../site/caller'
import { ExpiringMap } from '../site/expiring-map'
import { clockOf } from '../site/http'
import { createSigningKey, randomText, type SigningKey } from '../site/keys'
import type { Site } from '../site/site'

/** What a user, or a grant from another domain, has allowed a client. Tokens are cut from it. */
export interface Consent {
  identity: Identity
  /** Later requests may name only these; any, when there are none. */
  resources: string[]
  /** Claims that travel with the identity but are not about the user: `act`, `acr` and `auth_time`. */
  context: JsonObject
  openid?: boolean
  refreshable?: boolean
  /** Ends every token that was cut from it. */
  revoked?: boolean
}

export interface IssuedToken {
  consent: Consent
  claims: JsonObject
  /** A refresh token that has been rotated, or an access token that has been revoked. */
  spent?: boolean
}

/** One lab authorization server: its settings, keys and memory. */
export interface Authority {
  site: Site
  domain: FederationDomain
  options: FederationDomain['server']
  issuer: string
  key: SigningKey
  caller: Caller
  passwords: Map<string, string>
  /** By oidc-provider's grant id. */
  consents: ExpiringMap<Consent>
  accessTokens: ExpiringMap<IssuedToken>
  refreshTokens: ExpiringMap<IssuedToken>
  redeemedGrants: ExpiringMap<true>
  now(): number
  skips(validation: ServerWeakness): boolean
}

export async function createAuthority(site: Site, domain: FederationDomain, storedKey?: JWK): Promise<Authority> {
  const options = domain.server
  const now = clockOf(options)
  return {
    site,
    domain,
    options,
    issuer: options.issuer,
    key: await createSigningKey(storedKey),
    caller: new Caller(site, options.issuer, serverClientId(domain.id), now),
    passwords: new Map(domain.users.map(({ id }) => [id, randomText(9)])),
    consents: new ExpiringMap(),
    accessTokens: new ExpiringMap(),
    refreshTokens: new ExpiringMap(),
    redeemedGrants: new ExpiringMap(),
    now,
    skips: (validation) => options.weaknesses?.includes(validation) ?? false,
  }
}
