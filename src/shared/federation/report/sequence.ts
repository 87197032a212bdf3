import type { Directory } from '../directory'
import { isBrokered } from '../reach/steps'
import type { Route } from '../reach/types'

export interface Message {
  /** Places in `parties`. */
  from: number
  to: number
  text: string
  refused?: boolean
}

export interface Sequence {
  parties: string[]
  messages: Message[]
}

/** The token requests and calls that a route is made of, up to the one that is refused. Discovery is left out. */
export function sequenceOf(directory: Directory, route: Route): Sequence {
  const parties: string[] = []
  const messages: Message[] = []
  const place = (party: string) => (parties.includes(party) ? parties.indexOf(party) : parties.push(party) - 1)
  const send = (from: string, to: string, text: string) => messages.push({ from: place(from), to: place(to), text })
  const server = (domain: string) => `${domain} server`
  /** Where the latest crossing of the refused edge has its exchange and its redemption. */
  let refusedCrossing: { exchange: number; redemption: number } | undefined

  function cross(sender: string, from: string, to: string) {
    const brokered = isBrokered(directory.trust(from, to))
    const exchange = send(
      sender,
      server(from),
      brokered ? `Ask for a token for ${to}` : `Exchange for a grant to ${to}`,
    )
    const redemption = send(brokered ? server(from) : sender, server(to), 'Present the grant')
    if (route.predicted === 'denied' && route.refusedAt?.from === from && route.refusedAt.to === to) {
      refusedCrossing = { exchange, redemption }
    }
  }

  let domain = route.home
  let sender = route.client
  let lastTokenRequest = send(sender, server(domain), route.user ? `Sign in as ${route.user}` : 'Client credentials')
  for (const next of route.path.slice(1)) {
    cross(sender, domain, next)
    domain = next
  }
  for (const [index, api] of [...route.through, route.api].entries()) {
    const next = (index > 0 && directory.api(api)?.domain.id) || domain
    if (next !== domain) cross(sender, domain, next)
    else if (index > 0) send(sender, server(domain), `Exchange for a token to ${api}`)
    lastTokenRequest = messages.length
    send(sender, `${api} API`, 'Call with the token')
    sender = `${api} API`
    domain = next
  }

  const atReceiver =
    route.predicted === 'denied' && ['no-registration', 'subject-unknown', 'scope-not-held'].includes(route.rule)
  if (route.predicted === 'denied') {
    const reachesApi = route.rule === 'insufficient-scope'
    if (!reachesApi) messages.length = refusedCrossing?.[atReceiver ? 'redemption' : 'exchange'] ?? lastTokenRequest
  }
  const last = messages.at(-1)
  if (last) {
    const answer =
      route.predicted === 'allowed' ? { text: `200, as ${route.subject}` } : { text: route.error, refused: true }
    messages.push({ from: last.to, to: last.from, ...answer })
  }
  const used = Math.max(...messages.flatMap(({ from, to }) => [from, to]))
  return { parties: parties.slice(0, used + 1), messages }
}
