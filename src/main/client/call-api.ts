import type { FlowRequest } from '../../shared/flow/schema'
import type { Header } from '../../shared/http/headers'
import { parseUrl } from '../../shared/http/url'
import { parseJsonObject } from '../../shared/json'
import type { HopRequest } from '../../shared/trace/types'
import type { TlsIdentity } from '../net/dial'
import type { Sent } from '../net/transport'
import { follow, type Outgoing } from './dispatch'
import { type Change, withDefaults } from './edits'
import type { Session } from './session'
import type { Tokens } from './token-request'

export function apiRequestOf({ url, method, headers = {}, body }: FlowRequest): HopRequest {
  const defaults: Header[] = [['Accept', 'application/json, */*;q=0.8']]
  if (parseJsonObject(body)) defaults.push(['Content-Type', 'application/json'])
  return {
    method: method?.toUpperCase() ?? (body === undefined ? 'GET' : 'POST'),
    url,
    headers: withDefaults(Object.entries(headers), defaults),
    ...(body !== undefined && { body }),
  }
}

function staysOnOrigin(from: HopRequest, to: HopRequest): boolean {
  return parseUrl(from.url)?.origin === parseUrl(to.url)?.origin
}

export function callWithoutToken(session: Session, request: HopRequest): Promise<Sent> {
  const outgoing: Outgoing = { kind: 'challenge', request, anchor: request.url }
  // When the server is already known, a redirect to another site is its sign-in page and not the API's new home.
  const mayLeave = (next: HopRequest) => !session.flow.issuer && next.body === undefined
  return follow(session, outgoing, (next) =>
    staysOnOrigin(request, next) || mayLeave(next) ? { ...outgoing, request: next } : undefined,
  )
}

export interface CallOptions {
  issuer?: string
  anchor?: string
  /** In place of the certificate that the token was obtained with; `null` presents none. */
  identity?: TlsIdentity | null
  change?: Change
  /** Whether the token may follow a redirect to this URL on the same origin. It never leaves the origin. */
  covers?(url: string): boolean
}

export function callWithToken(
  session: Session,
  request: HopRequest,
  tokens: Pick<Tokens, 'accessToken' | 'scheme' | 'identity'>,
  { covers, identity = tokens.identity, ...options }: CallOptions = {},
): Promise<Sent> {
  const { accessToken, scheme } = tokens
  session.edits.remember({ access_token: accessToken })
  const headers = withDefaults([['Authorization', `${scheme} ${accessToken}`]], request.headers)
  const proof = scheme === 'DPoP' ? { token: accessToken } : undefined
  const outgoing: Outgoing = { ...options, kind: 'resource', request: { ...request, headers }, identity, proof }
  return follow(session, outgoing, (next) =>
    staysOnOrigin(request, next) && covers?.(next.url) ? { ...outgoing, request: next } : undefined,
  )
}
