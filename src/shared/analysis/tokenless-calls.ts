import { headerValue } from '../http/headers'
import { parseUrl } from '../http/url'
import { asString } from '../json'
import { audiencesOf } from '../tokens/jwt'
import type { TraceContext } from '../trace/types'
import { endpointOf, originOf, placeOf, placesAbove } from './addresses'
import { isResourceCall, isTokenRequest } from './endpoints'
import type { Step, Token } from './model'
import { challengeParam } from './read-step'

/**
 * Finds the API calls that show neither a token nor a refusal: those still pending, those that failed on the network
 * or needed no token, and those whose `Authorization` header the exporter removed.
 */
export function findTokenlessCalls(steps: Step[], context: TraceContext): void {
  const called = new Set<string>()
  const audiences = new Map<string, Token>()
  const announced = new Set(steps.filter(announcesToken).map(({ precedes }) => precedes))
  const issuingOrigins = new Set(steps.filter(({ kind }) => isTokenRequest(kind)).map(({ url }) => originOf(url)))
  let latest: Token | undefined

  for (const step of steps) {
    const { hop } = step
    if (step.kind === 'other' || step.kind === 'challenge') {
      const addressed = isPage(step)
        ? undefined
        : placesAbove(step.url)
            .map((place) => audiences.get(place))
            .find(Boolean)
      const again = called.has(endpointOf(step.url))
      const evident = announced.has(step.index) || step.sent.proof || challengeParam(step, 'error')
      const ours = context.origin === 'run' && hop.sender === 'client' && hop.address?.chosen !== 'discovered'
      if (context.capture?.sanitised && (announced.has(step.index) || (latest && (addressed || again || evident)))) {
        Object.assign(step, { kind: 'resource', tokenHidden: true, probableToken: addressed ?? latest })
      } else if (step.kind === 'other' && hop.request.method !== 'CONNECT' && (ours || again)) {
        step.kind = hop.response?.status === 401 ? 'challenge' : 'resource'
      }
    }
    if (step.kind === 'resource' && asString(step.json?.sub) && issuingOrigins.has(originOf(step.url))) {
      if (step.sent.access?.scopes?.includes('openid') && !called.has(endpointOf(step.url))) step.kind = 'userinfo'
    }
    if (isResourceCall(step.kind)) called.add(endpointOf(step.url))
    if (step.issued?.role === 'access-token') {
      latest = step.issued
      const named = [...step.params.getAll('resource'), ...audiencesOf(step.issued.claims)]
      for (const audience of named) if (parseUrl(audience)) audiences.set(placeOf(audience), latest)
    }
  }
}

function announcesToken({ kind, hop, precedes }: Step): boolean {
  const headers = headerValue(hop.request.headers, 'access-control-request-headers') ?? ''
  return kind === 'preflight' && precedes !== undefined && /\bauthorization\b/i.test(headers)
}

function isPage({ hop }: Step): boolean {
  return /html|css|script|image|font/.test(headerValue(hop.response?.headers, 'content-type') ?? '')
}
