import { InputError } from '../../errors'
import { FLOW_VERSION, type Flow } from '../../flow/schema'
import type { Directory } from '../directory'
import { describePath, describePrincipal } from './describe'
import { isBrokered } from './steps'
import type { Route } from './types'

export type RoutePlan = Pick<Route, 'home' | 'user' | 'client' | 'api' | 'path' | 'through'>

/** The flow that a client follows along a route. It names no credentials: the lab fills those in. */
export function flowOfRoute(directory: Directory, route: RoutePlan): Flow {
  const [called = route.api, ...onward] = [...route.through, route.api]
  const api = directory.api(called)?.api
  const domains = route.path.flatMap((id) => directory.domain(id) ?? [])
  const last = domains.at(-1)
  if (!api || !last || domains.length < route.path.length) {
    throw new InputError(`The route ${describePath(route)} is not in this federation.`)
  }

  const [home, ...via] = domains.slice(0, -1).map(({ id, server }, index) => ({
    issuer: server.issuer,
    ...(index === domains.length - 2 && isBrokered(directory.trust(id, last.id)) && { brokered: true }),
  }))
  const signsInOutside = domains[0]?.server.external
  return {
    version: FLOW_VERSION,
    title: `${describePrincipal(route)}: ${describePath(route)}`,
    request: { url: api.calls.length > 0 ? `${api.resource}?calls=${onward.join(',')}` : api.resource },
    resource: api.resource,
    ...(api.scopes.length > 0 && { scope: api.scopes.join(' ') }),
    ...(api.discovery === 'none' && { issuer: last.server.issuer }),
    ...(api.binding === 'dpop' && { dpop: true }),
    ...(home && { home }),
    ...(via.length > 0 && { via }),
    ...(route.user ? { user: { username: route.user } } : { grant: 'client_credentials' }),
    login: signsInOutside ? 'browser' : 'auto',
    clients: Object.fromEntries(domains.map(({ server }) => [server.issuer, { id: route.client }])),
  }
}
