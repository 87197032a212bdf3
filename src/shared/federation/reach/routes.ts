import type { PlacedApi } from '../directory'
import type { Policy } from '../policy'
import { refuse } from '../refusal'
import type { Federation } from '../schema'
import type { Exploration, Explorer } from './explorer'
import { shortestChains } from './graph'
import { type Arrival, callApi, cross, type Stopped, startAt } from './steps'
import { type Principal, type Route, SELF_REGISTERED } from './types'

/** One row of the matrix, with all that was found on the way. */
export interface Journey extends Exploration {
  principal: Principal
  start: Arrival
}

function principalsOf({ domains }: Federation): Principal[] {
  return domains.flatMap(({ id: home, users, server, clients: listed }) => {
    const clients = server.registration ? [...listed, { id: SELF_REGISTERED, clientCredentials: true }] : listed
    return [
      ...users.flatMap((user) => clients.map((client) => ({ home, user: user.id, client: client.id }))),
      ...clients.filter((client) => client.clientCredentials).map((client) => ({ home, client: client.id })),
    ]
  })
}

export function exploreJourneys(explorer: Explorer): Journey[] {
  return principalsOf(explorer.policy.federation).flatMap((principal) => {
    const signedIn = explorer.policy.signIn({ ...principal, domain: principal.home })
    if (!signedIn.allowed) return []
    const start = startAt(principal.home, signedIn.token)
    return [{ principal, start, ...explorer.explore([start]) }]
  })
}

/** One route to each API, in the order of the file: the allowed one with most scopes, or else a telling refusal. */
export function routesOf(policy: Policy, { principal, start, calls }: Journey): Route[] {
  const attempt = shortestAttempts(policy, start)
  return policy.federation.domains.flatMap((domain) =>
    domain.apis.map((api) => {
      const outcomes = calls.get(api.id) ?? []
      const outcome = bestAllowed(outcomes) ?? outcomes[0] ?? attempt({ api, domain })
      return toRoute(principal, api.id, outage(policy, outcome, api.id) ?? outcome)
    }),
  )
}

export function bestAllowed(outcomes: (Arrival | Stopped)[]): Arrival | undefined {
  let best: Arrival | undefined
  for (const outcome of outcomes) {
    if (outcome.allowed && outcome.token.scopes.length > (best?.token.scopes.length ?? -1)) best = outcome
  }
  return best
}

/** For a domain that was never reached: what happens along the shortest chain of trust, or with no chain at all. */
function shortestAttempts(policy: Policy, start: Arrival): (target: PlacedApi) => Arrival | Stopped {
  let chains: Map<string, string[]> | undefined
  const passing = new Map<string, Arrival | Stopped>([[start.domain, start]])

  function enter(domain: string, last: boolean): Arrival | Stopped {
    const known = last ? undefined : passing.get(domain)
    if (known) return known
    const before = enter(chains?.get(domain)?.at(-2) ?? start.domain, false)
    const outcome = before.allowed ? cross(policy, before, domain, last ? {} : { brokered: false }) : before
    if (!last) passing.set(domain, outcome)
    return outcome
  }

  return ({ api, domain }) => {
    chains ??= shortestChains(policy, start.domain)
    const server = policy.apisAccepting(domain.id).includes(api)
      ? domain.id
      : (api.servers?.[0] ?? api.moves?.to ?? domain.id)
    const outcome = enter(server, true)
    if (outcome.allowed) return callApi(policy, outcome, api)
    const path = chains.get(server)
    if (path) return { ...outcome, path }
    return { ...outcome, reason: `${outcome.reason} No chain of trust leads there through other domains either.` }
  }
}

/** A lab option can take a host down. That is no policy, but it does end every route that needs the host. */
function outage(policy: Policy, { path, through }: Arrival | Stopped, api: string): Stopped | undefined {
  const down =
    path.find((id) => policy.domain(id)?.server.offline) ?? [...through, api].find((id) => policy.api(id)?.api.offline)
  return down ? { ...refuse('offline', `\`${down}\` is set to be offline.`), path, through } : undefined
}

function toRoute({ home, user, client }: Principal, api: string, outcome: Arrival | Stopped): Route {
  const { path, through } = outcome
  if (outcome.allowed) {
    const { subject, scopes, claims } = outcome.token
    return { home, user, client, api, predicted: 'allowed', path, through, subject, scopes, claims }
  }
  const { rule, reason, error, refusedAt } = outcome
  return { home, user, client, api, predicted: 'denied', path, through, rule, reason, error, refusedAt }
}
