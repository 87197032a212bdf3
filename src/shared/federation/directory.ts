import type { Federation, FederationApi, FederationDomain, Trust } from './schema'

export interface PlacedApi {
  api: FederationApi
  domain: FederationDomain
}

/** A federation, indexed for look-up. */
export class Directory {
  private readonly domains = new Map<string, FederationDomain>()
  private readonly apis = new Map<string, PlacedApi>()
  private readonly outgoing = new Map<string, Map<string, Trust>>()
  private readonly accepting = new Map<string, FederationApi[]>()
  private readonly scopes = new Map<string, Set<string>>()

  constructor(readonly federation: Federation) {
    for (const domain of federation.domains) {
      this.domains.set(domain.id, domain)
      this.outgoing.set(domain.id, new Map())
      for (const api of domain.apis) this.apis.set(api.id, { api, domain })
    }
    for (const { api, domain } of this.apis.values()) {
      const servers = api.moves?.after === 0 ? [api.moves.to] : (api.servers ?? [domain.id])
      for (const id of servers) this.accepting.set(id, [...this.apisAccepting(id), api])
    }
    for (const trust of federation.trusts) this.outgoing.get(trust.from)?.set(trust.to, trust)
  }

  domain(id: string): FederationDomain | undefined {
    return this.domains.get(id)
  }

  /** The domain whose server goes by this issuer or alias. */
  domainNamed(name: string): FederationDomain | undefined {
    return this.federation.domains.find(({ server }) => server.issuer === name || server.aliases.includes(name))
  }

  api(id: string): PlacedApi | undefined {
    return this.apis.get(id)
  }

  /** The APIs that accept a domain's tokens when the lab starts: as a rule, its own. */
  apisAccepting(id: string): FederationApi[] {
    return this.accepting.get(id) ?? []
  }

  trust(from: string, to: string): Trust | undefined {
    return this.outgoing.get(from)?.get(to)
  }

  trustsFrom(id: string): Iterable<Trust> {
    return this.outgoing.get(id)?.values() ?? []
  }

  /** Every scope that a domain's server knows: those named in the domain, and those that pass unmapped to another. */
  scopesOf(id: string): ReadonlySet<string> {
    let scopes = this.scopes.get(id)
    if (scopes) return scopes
    scopes = new Set()
    const reached = new Set([id])
    for (const current of reached) {
      const { apis = [], clients = [], users = [] } = this.domain(current) ?? {}
      for (const member of [...apis, ...clients, ...users]) for (const scope of member.scopes ?? []) scopes.add(scope)
      for (const trust of this.trustsFrom(current)) {
        if (trust.scopes) for (const scope in trust.scopes) scopes.add(scope)
        else reached.add(trust.to)
      }
    }
    this.scopes.set(id, scopes)
    return scopes
  }
}
