import { compactVerify } from 'jose/jws/compact/verify'
import { importJWK } from 'jose/key/import'
import type { JsonObject } from '../json'
import { sha256Base64Url } from './encoding'
import { essentialKey } from './jwk'

/** `unusable`: the key or algorithm cannot be used here, which says nothing about the signature. */
export type Verification = 'verified' | 'rejected' | 'unusable'

// A live trace is analysed again at every hop. Results are kept by digest, so that no token outlives its trace.
const results = new Map<string, Promise<Verification>>()
const importedKeys = new Map<string, ReturnType<typeof importJWK>>()
const MAX_RESULTS = 20_000
const MAX_KEYS = 200

function remember<Value>(cache: Map<string, Value>, limit: number, key: string, compute: () => Value): Value {
  const known = cache.get(key)
  if (known) return known
  if (cache.size >= limit) cache.clear()
  const value = compute()
  cache.set(key, value)
  return value
}

export function verifyJws(jws: string, alg: string, jwk: JsonObject): Promise<Verification> {
  const key = essentialKey(jwk)
  const keyName = `${alg} ${JSON.stringify(key)}`
  return remember(results, MAX_RESULTS, sha256Base64Url(`${keyName} ${jws}`), async () => {
    try {
      await compactVerify(jws, await remember(importedKeys, MAX_KEYS, keyName, () => importJWK({ ...key }, alg)))
      return 'verified'
    } catch (error) {
      return (error as { code?: string }).code === 'ERR_JWS_SIGNATURE_VERIFICATION_FAILED' ? 'rejected' : 'unusable'
    }
  })
}
