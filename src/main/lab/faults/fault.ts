import type { FaultSummary } from '../../../shared/api/runs'
import type { FederationApi, FederationDomain, Trust } from '../../../shared/federation/schema'
import type { Flow } from '../../../shared/flow/schema'

/** Objects are merged and lists are added to. `null` replaces a value, as the lab's own patches expect. */
export interface Changes {
  /** By domain id. */
  servers?: Record<string, Partial<FederationDomain['server']>>
  /** By API id. */
  apis?: Record<string, Partial<FederationApi>>
  /** For the scenario's first trust. */
  trust?: Partial<Trust>
  flow?: Partial<Flow>
}

/** A fault is only data: it changes the federation or the flow, and the parties then behave as those say. */
export interface Fault extends FaultSummary {
  /** Further scenarios that it fits. */
  alsoFits?: string[]
  changes: Changes
}
