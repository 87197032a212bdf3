import { sha256 } from '@noble/hashes/sha2.js'

const encoder = new TextEncoder()
const decoder = new TextDecoder()

function bytesOf(data: string | Uint8Array): Uint8Array {
  return typeof data === 'string' ? encoder.encode(data) : data
}

export function toBase64(data: string | Uint8Array): string {
  let binary = ''
  for (const byte of bytesOf(data)) binary += String.fromCharCode(byte)
  return btoa(binary)
}

export function toBase64Url(data: string | Uint8Array): string {
  return toBase64(data)
    .replace(/\+/g, '-')
    .replace(/\//g, '_')
    .replace(/={1,2}$/, '')
}

/** Reads either base64 alphabet, padded or not. */
export function fromBase64(text: string): Uint8Array | undefined {
  try {
    const binary = atob(text.replace(/-/g, '+').replace(/_/g, '/'))
    const bytes = new Uint8Array(binary.length)
    for (let at = 0; at < binary.length; at++) bytes[at] = binary.charCodeAt(at)
    return bytes
  } catch {
    return undefined
  }
}

export function textFromBase64(text: string): string | undefined {
  const bytes = fromBase64(text)
  return bytes && decoder.decode(bytes)
}

/** The form of a PKCE S256 challenge, a DPoP `ath` and a certificate thumbprint. */
export function sha256Base64Url(data: string | Uint8Array): string {
  return toBase64Url(sha256(bytesOf(data)))
}

/** Undefined when the text has a `%` that starts no escape. */
export function percentDecode(text: string): string | undefined {
  try {
    return decodeURIComponent(text)
  } catch {
    return undefined
  }
}

/** Reads one name or value of a form as `URLSearchParams` does. */
export function formDecode(text: string): string {
  return /[%+]/.test(text) ? (new URLSearchParams(`v=${text.replaceAll('&', '%26')}`).get('v') ?? text) : text
}

export function formEncode(text: string): string {
  return new URLSearchParams({ v: text }).toString().slice(2)
}
