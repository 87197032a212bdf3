import { asString, asStrings, type JsonObject, parseJsonObject } from '../json'
import { textFromBase64 } from './encoding'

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

export function audiencesOf(claims: JsonObject | undefined): string[] {
  return asStrings(claims?.aud)
}

/** `typ` in lower case and without `application/`, the form in which to compare it (RFC 7515 §4.1.9). */
export function typeOf(header: JsonObject | undefined): string | undefined {
  return asString(header?.typ)
    ?.toLowerCase()
    .replace(/^application\//, '')
}
