import type { Model } from '../analysis/model'
import { traffic } from './evidence/traffic'

/** The hosts that a probe of this run could call, each of which the user must confirm. */
export function hostsToProbe(model: Model): string[] {
  const called = traffic(model).filter(({ hop, kind }) => {
    const isOurs = hop.sender === 'client' || hop.sender === 'browser'
    return isOurs && kind !== 'callback' && kind !== 'other' && kind !== 'jwks' && !kind.endsWith('-metadata')
  })
  return [...new Set(called.flatMap(({ url }) => url?.host ?? []))]
}
