import { CompactEncrypt } from 'jose'
import { claimsOf } from '../../../shared/federation/identity'
import type { TokenShape } from '../../../shared/federation/lab-options'
import type { JsonObject } from '../../../shared/json'
import { patched } from '../patch'
import { createSigningKey, randomText, signJwt } from '../site/keys'
import type { Authority, Consent } from './authority'
import type { Target } from './targets'

export const ID_JAG_TYPE = 'oauth-id-jag+jwt'
export const ACCESS_TOKEN_TYPE = 'at+jwt'

const REFRESH_TOKEN_LIFETIME = 86_400
/** Expired tokens are remembered a while, so that a refusal can say why. */
const KEPT_AFTER_EXPIRY = 3600

function completeClaims(authority: Authority, own: JsonObject, lifetime: number, shape: TokenShape = {}): JsonObject {
  const unit = shape.timeUnit === 'milliseconds' ? 1000 : 1
  const now = authority.now()
  const times = { iat: now * unit, exp: (now + lifetime) * unit }
  return patched({ iss: authority.issuer, ...own, ...times, jti: randomText(12) }, shape.claims)
}

async function sign({ key }: Authority, typ: string, claims: JsonObject, shape: TokenShape = {}): Promise<string> {
  const signer = shape.key === 'unpublished' || shape.key === 'replaced' ? await createSigningKey() : key
  const kid = shape.key === 'replaced' ? key.id : signer.id
  const header = shape.key === 'none' ? { alg: 'none', typ } : { typ, kid }
  return signJwt(signer, patched<JsonObject>(header, shape.header), claims)
}

function oneOrList(values: string[]): string | string[] {
  const distinct = [...new Set(values)]
  return distinct.length === 1 ? (distinct[0] ?? '') : distinct
}

/** A token says how its user signed in only where some API could ask. */
function contextFor({ site }: Authority, context: JsonObject): JsonObject {
  const rules = site.policy.federation.domains.flatMap(({ apis }) => apis.flatMap((api) => api.rules ?? []))
  return rules.some((rule) => rule.acr || rule.maxAge !== undefined) ? context : { act: context.act }
}

async function encode(authority: Authority, targets: Target[], claims: JsonObject): Promise<string> {
  if (targets.some(({ api }) => api?.tokenFormat === 'opaque')) return randomText(32)
  const signed = await sign(authority, ACCESS_TOKEN_TYPE, claims, authority.options.issues?.accessToken)
  const keys = authority.site.encryptionKeys.get(targets[0]?.api?.id ?? '')
  if (!keys) return signed
  return new CompactEncrypt(new TextEncoder().encode(signed))
    .setProtectedHeader({ alg: 'ECDH-ES', enc: 'A256GCM', cty: 'JWT', iss: claims.iss, aud: claims.aud })
    .encrypt(keys.publicKey)
}

export async function mintAccessToken(
  authority: Authority,
  consent: Consent,
  { targets, scopes, cnf }: { targets: Target[]; scopes: string[]; cnf?: JsonObject },
): Promise<string> {
  const { accessTokenLifetime, issues } = authority.options
  const aud = oneOrList(targets.map((target) => target.audience))
  const own = { aud, ...claimsOf({ ...consent.identity, scopes }), ...contextFor(authority, consent.context), cnf }
  const claims = completeClaims(authority, own, accessTokenLifetime, issues?.accessToken)
  const token = await encode(authority, targets, claims)
  authority.accessTokens.set(token, { consent, claims }, accessTokenLifetime + KEPT_AFTER_EXPIRY)
  return token
}

export function mintRefreshToken(authority: Authority, consent: Consent, cnf?: JsonObject): string {
  const token = randomText(32)
  const claims = completeClaims(authority, { ...claimsOf(consent.identity), cnf }, REFRESH_TOKEN_LIFETIME)
  authority.refreshTokens.set(token, { consent, claims }, REFRESH_TOKEN_LIFETIME)
  return token
}

export function mintIdToken(authority: Authority, { identity, context }: Consent, nonce?: string): Promise<string> {
  const { accessTokenLifetime, issues } = authority.options
  const own = { ...identity.claims, sub: identity.subject, aud: identity.client, ...context, nonce }
  return sign(authority, 'JWT', completeClaims(authority, own, accessTokenLifetime, issues?.idToken), issues?.idToken)
}

export function mintGrant(
  authority: Authority,
  { identity, context }: Pick<Consent, 'identity' | 'context'>,
  { audiences, idJag, claims }: { audiences: string[]; idJag?: boolean; claims?: JsonObject },
): Promise<string> {
  const { grantLifetime, issues } = authority.options
  const own = { aud: oneOrList(audiences), ...claimsOf(identity), ...contextFor(authority, context), ...claims }
  const complete = completeClaims(authority, own, grantLifetime, issues?.grant)
  return sign(authority, idJag ? ID_JAG_TYPE : 'JWT', complete, issues?.grant)
}

export function contextOf({ act, acr, auth_time }: JsonObject): JsonObject {
  return { act, acr, auth_time }
}
