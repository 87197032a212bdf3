import type { ApiWeakness } from '../../../shared/federation/lab-options'
import type { FederationApi, FederationDomain } from '../../../shared/federation/schema'
import { Caller } from '../site/caller'
import { ExpiringMap } from '../site/expiring-map'
import { clockOf } from '../site/http'
import { randomText } from '../site/keys'
import type { Site } from '../site/site'

/** One lab API: its settings and memory. */
export class Resource {
  readonly caller: Caller
  readonly now: () => number
  readonly nonce = randomText(16)
  readonly seenProofs = new ExpiringMap<true>()
  answered = 0
  private readonly first: FederationDomain[]
  private readonly later: FederationDomain[]

  constructor(
    readonly site: Site,
    readonly domain: FederationDomain,
    readonly api: FederationApi,
  ) {
    this.now = clockOf(api)
    this.caller = new Caller(site, api.resource, api.id, this.now)
    const domains = (ids: string[]) => ids.flatMap((id) => site.policy.domain(id) ?? [])
    this.first = domains(api.servers ?? [domain.id])
    this.later = api.moves ? domains([api.moves.to]) : this.first
  }

  /** The domains whose servers it names, and whose tokens it accepts, at this moment. */
  get trusted(): FederationDomain[] {
    return this.answered < (this.api.moves?.after ?? 0) ? this.first : this.later
  }

  skips(validation: ApiWeakness): boolean {
    return this.api.weaknesses?.includes(validation) ?? false
  }
}
