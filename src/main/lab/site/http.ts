import type { IncomingMessage, ServerResponse } from 'node:http'
import type { TLSSocket } from 'node:tls'
import type { JsonObject } from '../../../shared/json'
import { sha256Base64Url } from '../../../shared/tokens/encoding'

export interface LabRequest {
  method: string
  url: URL
  body: string
  incoming: IncomingMessage
  response: ServerResponse
}

export interface LabResponse {
  status: number
  headers?: Record<string, string | string[]>
  json?: JsonObject
}

/** One party on a host. Several can share a host; each request goes to the one that claims its path most exactly. */
export interface Mount {
  origin: string
  /** Without a final slash. Everything below them is claimed too. */
  paths: string[]
  /** Its clock, in seconds, for the `Date` header. */
  now(): number
  handle(request: LabRequest): Promise<LabResponse | undefined>
}

export function basePath(url: string): string {
  return new URL(url).pathname.replace(/\/$/, '')
}

export function isWithin(path: string, base: string): boolean {
  return path === base || path.startsWith(`${base}/`)
}

export function clockOf(party: { clockOffset?: number }): () => number {
  return () => Math.floor(Date.now() / 1000) + (party.clockOffset ?? 0)
}

export function peerCertificate(incoming: IncomingMessage) {
  const { raw, subject } = (incoming.socket as Partial<TLSSocket>).getPeerCertificate?.() ?? {}
  if (!raw) return undefined
  return {
    raw,
    name: subject?.CN,
    thumbprint: sha256Base64Url(raw),
    trusted: (incoming.socket as TLSSocket).authorized,
  }
}

/** `error_description` may hold printable ASCII but for `"` and `\` (RFC 6749 §5.2). */
export function toDescription(text: string): string {
  return text
    .replace(/["“”‘’]/g, "'")
    .replace(/→/g, '->')
    .replace(/[^\x20-\x5b\x5d-\x7e]/g, '?')
}
