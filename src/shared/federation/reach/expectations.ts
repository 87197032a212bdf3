import type { Directory } from '../directory'
import type { Expectation } from '../schema'
import { describePath, describePrincipal } from './describe'
import type { Route } from './types'

export interface ExpectationResult extends Expectation {
  holds: boolean
  message: string
  /** The routes that break it. */
  broken: Route[]
}

/** `never` holds if no matching route is allowed; `always` if each matching user has one that is. */
export function judgeExpectations(directory: Directory, routes: Route[]): ExpectationResult[] {
  return directory.federation.expectations.map((expectation) => {
    const matching = routes.filter((route) => matches(directory, expectation, route))
    const allowed = matching.filter(({ predicted }) => predicted === 'allowed')
    const served = new Set(allowed.map(personOf))
    const broken = expectation.reach === 'never' ? allowed : matching.filter((route) => !served.has(personOf(route)))
    const [first] = broken
    if (first) return { ...expectation, holds: false, message: explain(first, broken.length - 1), broken }
    if (matching.length === 0) {
      const message = 'No user and client match it, so no route was judged.'
      return { ...expectation, holds: expectation.reach === 'never', message, broken }
    }
    const message = expectation.reach === 'never' ? 'Every matching route is denied.' : 'Everyone it names has a route.'
    return { ...expectation, holds: true, message, broken }
  })
}

function personOf({ home, user, client }: Route): string {
  return user ? `${home} user ${user}` : `${home} client ${client}`
}

function matches(directory: Directory, { user, client, api }: Expectation, route: Route): boolean {
  if (route.api !== api || (client && route.client !== client)) return false
  if (!user || route.user === user) return true
  return (
    directory.domain(route.home)?.users.some(({ id, groups }) => id === route.user && groups.includes(user)) ?? false
  )
}

function explain(route: Route, others: number): string {
  const what =
    route.predicted === 'allowed'
      ? `reaches it as \`${route.subject}\`, by ${describePath(route)}.`
      : `is denied. ${route.reason}`
  return `${describePrincipal(route)} ${what}${others > 0 ? ` ${others} more like it.` : ''}`
}
