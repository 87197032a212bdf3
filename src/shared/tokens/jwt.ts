import { asString, asStrings, type JsonObject, parseJsonObject } from '../json'
import { fromBase64, textFromBase64 } from './encoding'

export interface Jwt {
  /** `jws`: signed, but its payload is not a claims set. `jwe`: encrypted, so only the header can be read. */
  form: 'jwt' | 'jws' | 'jwe'
  header: JsonObject
  claims?: JsonObject
  /** Empty when unsigned; a placeholder when masked. */
  signature: string
}

/** Decodes without verifying. Undefined for anything that is not in JOSE compact form. */
export function decodeJwt(text: string): Jwt | undefined {
  const parts = text.split('.', 6)
  if (parts.length !== 3 && parts.length !== 5) return undefined
  const [head = '', payload = '', signature = ''] = parts
  const header = parseJsonObject(textFromBase64(head))
  if (typeof header?.alg !== 'string') return undefined
  if (parts.length === 5) return { form: 'jwe', header, signature: '' }
  const claims = parseJsonObject(textFromBase64(payload))
  return claims ? { form: 'jwt', header, claims, signature } : { form: 'jws', header, signature }
}

const ECDSA_SIGNATURE_BYTES = new Map<unknown, number>([
  ['ES256', 64],
  ['ES256K', 64],
  ['ES384', 96],
  ['ES512', 132],
])
const ASN1_SEQUENCE = 0x30

/** Most crypto libraries give an ECDSA signature in DER, which JOSE does not take (RFC 7518 §3.4). */
export function hasDerSignature(text: string): boolean {
  const jwt = decodeJwt(text)
  const due = ECDSA_SIGNATURE_BYTES.get(jwt?.header.alg)
  const bytes = jwt && due ? fromBase64(jwt.signature) : undefined
  if (bytes?.[0] !== ASN1_SEQUENCE || bytes.length === due) return false
  // A length above 127 takes a second byte.
  return bytes[1] === 0x81 ? bytes[2] === bytes.length - 3 : bytes[1] === bytes.length - 2
}

export function audiencesOf(claims: JsonObject | undefined): string[] {
  return asStrings(claims?.aud)
}

/** `typ` in lower case and without `application/`, the form in which to compare it (RFC 7515 §4.1.9). */
export function typeOf(header: JsonObject | undefined): string | undefined {
  return asString(header?.typ)
    ?.toLowerCase()
    .replace(/^application\//, '')
}
