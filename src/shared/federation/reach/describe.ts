import type { Directory } from '../directory'
import type { Principal, Route } from './types'

export function describePrincipal({ home, user, client }: Principal): string {
  return user ? `${user} (${home}) with ${client}` : `${client} (${home}) on its own`
}

/** Such as "a → b → gateway → albums". */
export function describePath({ path, through, api }: Pick<Route, 'path' | 'through' | 'api'>): string {
  return [...path, ...through, api].join(' → ')
}

/** Every domain that the route enters, those that its onward calls lead to included. */
export function domainsAlong(
  directory: Directory,
  { path, through, api }: Pick<Route, 'path' | 'through' | 'api'>,
): string[] {
  const all = [...path, ...[...through, api].slice(1).flatMap((id) => directory.api(id)?.domain.id ?? [])]
  return all.filter((domain, index) => domain !== all[index - 1])
}

/** The outside servers on a route. Their policy is only what the file says it is. */
export function outsideIssuers(directory: Directory, route: Route): string[] {
  const hosts = [...route.through, route.api].flatMap((id) => directory.api(id)?.domain.id ?? [])
  const servers = [...new Set([...route.path, ...hosts])].flatMap((id) => directory.domain(id)?.server ?? [])
  return servers.filter(({ external }) => external).map(({ issuer }) => issuer)
}
