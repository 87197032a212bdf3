import { calculateJwkThumbprint, type JWK } from 'jose'

export const SIGNING_ALGORITHM = 'ES256'

/** The public half of a lab key, as it stands in a JWKS. */
export async function publishedForm({ kty, crv, x, y }: JWK): Promise<JWK & { kid: string }> {
  const key = { kty, crv, x, y }
  return { ...key, kid: (await calculateJwkThumbprint(key)).slice(0, 12), use: 'sig', alg: SIGNING_ALGORITHM }
}
