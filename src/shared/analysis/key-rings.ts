import { append, obtain } from '../collections'
import { asString, type JsonObject, parseJsonObject } from '../json'
import { keysOf, thumbprintOf } from '../tokens/jwk'
import { endpointOf, originOf, placeOf } from './addresses'
import type { Server, Step, Token } from './model'

export interface Key {
  jwk: JsonObject
  thumbprint: string
  /** The hops that published it. */
  hops: number[]
}

/** All the keys that one party published during the trace, so that a rotation loses none. */
export interface KeyRing {
  owner: string
  keys: Key[]
  byKid: Map<unknown, Key[]>
  lastAt?: number
  /** The keys are surely this party's, so a key that is missing from them is a finding. */
  certain: boolean
}

function ringOf(owner: string, keySets: { hop?: number; keys: JsonObject[]; guessed?: boolean }[]): KeyRing {
  const keys = new Map<string, Key>()
  for (const { hop, keys: jwks } of keySets) {
    for (const jwk of jwks) {
      const thumbprint = jwk.kty === 'oct' ? undefined : thumbprintOf(jwk)
      if (!thumbprint) continue
      const key = obtain(keys, `${thumbprint} ${asString(jwk.kid)}`, () => ({ jwk, thumbprint, hops: [] }))
      if (hop !== undefined) key.hops.push(hop)
    }
  }
  const byKid = new Map<unknown, Key[]>()
  for (const key of keys.values()) append(byKid, key.jwk.kid, key)
  const certain = keySets.some(({ guessed }) => !guessed)
  return { owner, keys: [...keys.values()], byKid, lastAt: keySets.at(-1)?.hop, certain }
}

export class KeyRings {
  private readonly ofServers = new Map<Server | undefined, KeyRing>()
  private readonly ofIssuers = new Map<string, KeyRing>()
  private readonly ofOrigins = new Map<string, KeyRing>()
  private readonly ofClients = new Map<string | undefined, KeyRing>()
  /** The keys of every server, by `kid`, to tell who really signed a token. */
  readonly owners = new Map<unknown, { key: Key; owner: string }>()

  constructor(steps: Step[], servers: Server[]) {
    const fetched = new Map<string, Server['keySets']>()
    for (const { kind, ok, url, index, json } of steps) {
      if (kind === 'jwks' && ok && json) append(fetched, endpointOf(url), { hop: index, keys: keysOf(json) })
    }
    for (const server of servers) this.addServer(server, fetched, steps)
    for (const step of steps) this.addClient(step, fetched)
  }

  private addServer(server: Server, fetched: Map<string, Server['keySets']>, steps: Step[]): void {
    // Tenants may share one `jwks_uri`, which is then fetched for only one of them.
    const keySets =
      server.keySets.length > 0 ? server.keySets : fetched.get(endpointOf(asString(server.metadata?.jwks_uri)))
    if (!keySets) return
    const ring = ringOf(server.issuer, keySets)
    this.ofServers.set(server, ring)
    for (const key of ring.keys) if (key.jwk.kid) this.owners.set(key.jwk.kid, { key, owner: server.issuer })
    const home = originOf(server.issuer)
    const keysAtHome = keySets.every(({ hop }) => originOf(steps[hop]?.url) === home)
    // Metadata can claim any issuer. Its keys count as that issuer's only if the issuer's own host vouches for them.
    if (server.origin === home) this.ofIssuers.set(placeOf(server.issuer), ring)
    else if (keysAtHome) obtain(this.ofIssuers, placeOf(server.issuer), () => ring)
    if (!server.issuerKnown || server.issuer.includes('{'))
      this.ofOrigins.set(server.origin, { ...ring, certain: false })
  }

  private addClient({ kind, ok, json, hop, index }: Step, fetched: Map<string, Server['keySets']>): void {
    const id = asString(json?.client_id)
    if (!ok || !id || (kind !== 'registration' && kind !== 'client-metadata')) return
    if (kind === 'client-metadata' && endpointOf(id) !== endpointOf(hop.request.url)) return
    const { jwks, jwks_uri } = { ...parseJsonObject(hop.request.body), ...json }
    const keySets = jwks ? [{ hop: index, keys: keysOf(jwks) }] : fetched.get(endpointOf(asString(jwks_uri)))
    if (keySets) this.ofClients.set(id, ringOf(id, keySets))
  }

  /** The keys of whoever the token says that it is from. */
  claimedBy({ role, claims, server, jwt }: Token): KeyRing | undefined {
    if (role === 'dpop-proof') return ringOf('the proof', [{ keys: keysOf({ keys: [jwt?.header.jwk] }) }])
    const issuer = asString(claims?.iss)
    if (role === 'client-assertion') return this.ofClients.get(asString(claims?.sub) ?? issuer)
    if (issuer === undefined) return this.ofServers.get(server)
    const own = server?.issuer === issuer && server.origin === originOf(issuer) ? this.ofServers.get(server) : undefined
    // An issuer that is no URL has no host to vouch for it but the one that issued the token.
    const named = !originOf(issuer) && server?.issuer === issuer ? this.ofServers.get(server) : undefined
    return (
      own ??
      named ??
      this.ofIssuers.get(placeOf(issuer)) ??
      this.ofClients.get(issuer) ??
      this.ofOrigins.get(originOf(issuer))
    )
  }
}
