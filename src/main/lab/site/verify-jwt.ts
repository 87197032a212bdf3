import { createPublicKey, type JsonWebKey } from 'node:crypto'
import { compactVerify, type JWK } from 'jose'
import { asNumber, isJsonObject, type JsonObject } from '../../../shared/json'
import type { Jwt } from '../../../shared/tokens/jwt'

const ASYMMETRIC_ALGORITHMS = ['ES', 'RS', 'PS']
  .flatMap((family) => [256, 384, 512].map((bits) => family + bits))
  .concat('EdDSA', 'Ed25519')

/** How far ahead an issuer's clock may be. Expiry has no leeway. */
const LEEWAY = 30

/** The ways in which a weak verifier goes wrong. */
export interface Laxness {
  anySignature?: boolean
  unsigned?: boolean
  embeddedKey?: boolean
  anyAlgorithm?: boolean
}

export async function verifies(token: string, key: JWK | Uint8Array): Promise<boolean> {
  const algorithms = key instanceof Uint8Array ? ['HS256'] : ASYMMETRIC_ALGORITHMS
  return compactVerify(token, key, { algorithms }).then(
    () => true,
    () => false,
  )
}

function asHmacSecret(key: JWK): Uint8Array {
  const pem = createPublicKey({ key: key as JsonWebKey, format: 'jwk' }).export({ type: 'spki', format: 'pem' })
  return new TextEncoder().encode(pem.toString())
}

/** Keys come from `keysOf` alone: `jwk`, `jku` and `x5u` in a header are never followed (RFC 8725 §3.10). */
export async function signatureProblem(
  token: string,
  { header }: Jwt,
  keysOf: (keyId: unknown) => Promise<JWK[]> | JWK[],
  lax: Laxness = {},
): Promise<string | undefined> {
  if (header.alg === 'none') return lax.unsigned ? undefined : 'it is not signed'
  if (lax.anySignature) return undefined
  if (lax.embeddedKey && isJsonObject(header.jwk) && (await verifies(token, header.jwk))) return undefined
  const swapped = lax.anyAlgorithm && header.alg === 'HS256'
  if (!swapped && !ASYMMETRIC_ALGORITHMS.includes(String(header.alg))) {
    return `its algorithm \`${header.alg}\` is not accepted`
  }
  const keys = (await keysOf(header.kid)).filter(({ kid }) => header.kid === undefined || kid === header.kid)
  if (keys.length === 0) return `its issuer publishes no key \`${header.kid}\``
  for (const key of keys) if (await verifies(token, swapped ? asHmacSecret(key) : key)) return undefined
  return 'its signature does not verify'
}

export function timeProblem(claims: JsonObject, now: number): string | undefined {
  const expiry = asNumber(claims.exp)
  if (expiry === undefined) return 'it has no `exp`'
  if (expiry <= now) return `it expired ${now - expiry} s ago`
  const start = Math.max(asNumber(claims.nbf) ?? 0, asNumber(claims.iat) ?? 0)
  return start > now + LEEWAY ? `it is dated ${start - now} s in the future` : undefined
}
