import type { Hop, HopRequest, HopResponse } from '../../../shared/trace/types'
import { senderOf } from '../select/exchange'

export interface Pasted {
  hops: Hop[]
  notes: string[]
}

/** A form of text that people paste. `read` gives undefined for text of any other form. */
export interface TextFormat {
  name: string
  read(text: string): Pasted | undefined
}

/** Reserved by RFC 2606, so it can never be mistaken for a real server. */
export const UNKNOWN_HOST = 'unknown.invalid'

export function pastedHop(request: HopRequest, response?: HopResponse): Hop {
  const hop: Hop = { startedAt: 0, untimed: true, durationMs: 0, sender: senderOf(request), request }
  return response ? { ...hop, response } : { ...hop, unobserved: true }
}

/** Stands in where there is only a token or an answer. It is no real method, so no check takes it for a request. */
export function missingRequest(body?: string): HopRequest {
  return { method: 'PASTE', url: `https://${UNKNOWN_HOST}/`, headers: [], ...(body === undefined ? {} : { body }) }
}
