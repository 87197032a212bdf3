import { append, obtain } from '../collections'
import { parseUrl } from '../http/url'
import { originOf, placeOf, placesAbove } from './addresses'
import { listedEndpoints } from './endpoints'
import type { Server } from './model'

/** More tenants than this on one host are told apart only by their issuers. */
const MAX_NEIGHBOURS = 20

/** Servers by where they are. What one claims to be never merges it with another. */
export class ServerDirectory {
  readonly servers: Server[] = []
  private readonly byPlace = new Map<string, Server>()
  private readonly byOrigin = new Map<string, Server[]>()
  private readonly places = new Map<Server, string>()

  find(identifier: string): Server | undefined {
    return this.byPlace.get(placeOf(identifier))
  }

  at(identifier: string, origin = originOf(identifier)): Server {
    const place = origin === originOf(identifier) ? placeOf(identifier) : `${origin} ${identifier}`
    return obtain(this.byPlace, place, () => {
      const server: Server = {
        issuer: identifier,
        issuerKnown: false,
        origin,
        tokenEndpoints: [],
        keySets: [],
        discovered: false,
      }
      this.servers.push(server)
      this.places.set(server, place)
      append(this.byOrigin, origin, server)
      return server
    })
  }

  /** Lets a server be found by the issuer that it claims, if that is on its own host. */
  alias(server: Server, issuer: string): void {
    if (originOf(issuer) === server.origin) obtain(this.byPlace, placeOf(issuer), () => server)
  }

  /** A server for an endpoint that tells no issuer. */
  unknownAt(url: URL | undefined): Server {
    const server = this.at(placeOf(url))
    if (!server.issuerKnown) server.issuer = server.origin
    return server
  }

  /** The server whose issuer's path the URL lies under. */
  above(url: URL | undefined): Server | undefined {
    return placesAbove(url)
      .map((place) => this.byPlace.get(place))
      .find(Boolean)
  }

  /** The nearest server on the URL's host, but never a tenant that keeps its endpoints under its own path. */
  beside(url: URL | undefined, accepts: (server: Server) => boolean = () => true): Server | undefined {
    const place = placeOf(url)
    const nearness = (server: Server) => sharedLength(place, this.places.get(server) ?? '')
    return (this.byOrigin.get(originOf(url)) ?? [])
      .slice(-MAX_NEIGHBOURS)
      .filter((server) => accepts(server) && !isTenant(server))
      .sort((a, b) => nearness(b) - nearness(a))[0]
  }
}

function isTenant({ issuer, issuerKnown, metadata, tokenEndpoints }: Server): boolean {
  if (!issuerKnown || (parseUrl(issuer)?.pathname ?? '/') === '/') return false
  const endpoint = tokenEndpoints[0] ?? listedEndpoints(metadata)[0]?.url
  return endpoint?.startsWith(`${placeOf(issuer)}/`) ?? false
}

function sharedLength(a: string, b: string): number {
  let length = 0
  while (length < a.length && a[length] === b[length]) length++
  return length
}
