import type { PlacedApi } from '../directory'
import type { Identity } from '../identity'
import { type Policy, serverClientId } from '../policy'
import { type Refusal, refuse } from '../refusal'
import type { FederationApi, Trust } from '../schema'
import { type Edge, SELF_REGISTERED } from './types'

// The moves that a route is made of. Each asks the policy what the lab's servers would ask it.

/** A token that somebody holds in a domain, and how they came by it. */
export interface Arrival {
  allowed: true
  domain: string
  token: Identity
  path: string[]
  through: string[]
  /** All that namespacing has put before the claims' names so far. */
  prefix: string
  previous?: Arrival
  /** The edge crossed last. */
  trust?: Trust
}

export type Stopped = Refusal & { path: string[]; through: string[]; refusedAt?: Edge }

function stopped({ rule, reason, error }: Refusal, path: string[], through: string[], refusedAt?: Edge): Stopped {
  return { allowed: false, rule, reason, error, path, through, refusedAt }
}

export function startAt(domain: string, token: Identity): Arrival {
  return { allowed: true, domain, token, path: [domain], through: [], prefix: '' }
}

export function isBrokered(trust: Trust | undefined): boolean {
  return trust?.actingClient === 'authorization-server'
}

interface Crossing {
  /** The API that exchanges a token which was sent to it. Otherwise the token's own client does. */
  caller?: FederationApi
  brokered?: boolean
  /** What the exchange asks for. All that is held, when absent. */
  scopes?: string[]
}

export function cross(policy: Policy, start: Arrival, to: string, crossing: Crossing = {}): Arrival | Stopped {
  const from = start.domain
  const { caller, scopes, brokered = isBrokered(policy.trust(from, to)) } = crossing
  const client = caller?.id ?? start.token.client
  const path = caller ? start.path : [...start.path, to]
  const through = caller ? [...start.through, caller.id] : start.through
  const subjectAudiences = caller && [caller.resource]
  const exchanged = policy.exchange({ from, to, client, subject: start.token, subjectAudiences, brokered, scopes })
  const presenter = brokered ? serverClientId(from) : client
  const redeemed = exchanged.allowed
    ? (checkRegistration(policy, presenter, to) ??
      policy.redeem({ from, to, client: presenter, grant: exchanged.grant }))
    : exchanged
  if (!redeemed.allowed) return stopped(redeemed, path, through, { from, to })
  const { token, trust } = redeemed
  const prefix = (trust.namespace ?? '') + start.prefix
  return { allowed: true, domain: to, token, path, through, prefix, previous: start, trust }
}

function checkRegistration(policy: Policy, client: string, at: string): Refusal | undefined {
  if (client !== SELF_REGISTERED || policy.domain(at)?.server.registration) return undefined
  return refuse('no-registration', `\`${at}\` does not let clients register themselves.`)
}

/** The holder asks for this arrival's token with one API in mind, and calls that API. */
export function callApi(policy: Policy, arrival: Arrival, api: FederationApi): Arrival | Stopped {
  const narrowed = policy.narrow(arrival.token, { api: api.id, scopes: api.scopes }, arrival.domain)
  const served = narrowed.allowed ? policy.serve(api.id, narrowed.token) : narrowed
  if (served.allowed) return { ...arrival, token: { ...arrival.token, scopes: served.scopes } }
  return stopped(served, arrival.path, arrival.through, arrival.trust && edgeOf(arrival.trust))
}

/** An API that was called with `start` calls another for its caller. */
export function callOnward(
  policy: Policy,
  start: Arrival,
  caller: FederationApi,
  target: PlacedApi,
): Arrival | Stopped {
  const { domain } = start
  if (target.domain.id !== domain) {
    const crossed = cross(policy, start, target.domain.id, { caller, scopes: target.api.scopes })
    return crossed.allowed ? callApi(policy, crossed, target.api) : crossed
  }
  const through = [...start.through, caller.id]
  const request = { domain, client: caller.id, subject: start.token, subjectAudiences: [caller.resource] }
  const delegated = policy.delegate({ ...request, api: target.api.id })
  if (!delegated.allowed) return stopped(delegated, start.path, through)
  return callApi(policy, { ...start, token: delegated.token, through, previous: start, trust: undefined }, target.api)
}

export function edgeOf({ from, to }: Edge): Edge {
  return { from, to }
}
