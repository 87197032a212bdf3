import { asString, isJsonObject, type JsonObject } from '../json'
import { sha256Base64Url } from './encoding'

export const PRIVATE_JWK_MEMBERS = ['d', 'p', 'q', 'dp', 'dq', 'qi', 'k', 'priv']

const REQUIRED_MEMBERS = new Map([
  ['RSA', ['e', 'kty', 'n']],
  ['EC', ['crv', 'kty', 'x', 'y']],
  ['OKP', ['crv', 'kty', 'x']],
  ['AKP', ['alg', 'kty', 'pub']],
  ['oct', ['k', 'kty']],
])

/** The members that make the key what it is, in the order of RFC 7638 §3.2. Undefined for a malformed key. */
export function essentialKey(jwk: unknown): JsonObject | undefined {
  if (!isJsonObject(jwk)) return undefined
  const members = REQUIRED_MEMBERS.get(asString(jwk.kty) ?? '')
  if (!members?.every((name) => typeof jwk[name] === 'string')) return undefined
  return Object.fromEntries(members.map((name) => [name, jwk[name]]))
}

/** The RFC 7638 thumbprint, as in `cnf.jkt`. */
export function thumbprintOf(jwk: unknown): string | undefined {
  const key = essentialKey(jwk)
  return key && sha256Base64Url(JSON.stringify(key))
}

export function keysOf(keySet: unknown): JsonObject[] {
  return isJsonObject(keySet) && Array.isArray(keySet.keys) ? keySet.keys.filter(isJsonObject) : []
}
