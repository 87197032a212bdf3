import type { FaultSummary } from '../../../shared/api/runs'
import type { FederationApi, FederationDomain } from '../../../shared/federation/schema'
import type { Flow, FlowEdit } from '../../../shared/flow/schema'

type Server = FederationDomain['server']

/** Objects are merged, and lists are added to. */
export interface Changes {
  /** By domain id. */
  servers?: Record<string, Partial<Server>>
  /** By API id. */
  apis?: Record<string, Partial<FederationApi>>
  flow?: Partial<Flow>
}

/** A fault is only data: it changes the federation or the flow, and the parties then behave as those say. */
export interface Fault extends FaultSummary {
  changes: Changes
}

/** These begin as `two-domains` does, so most of its faults fit them too. */
export const LONGER_CHAINS = ['three-domains']

export function inGroup(group: string, faults: Omit<Fault, 'group'>[]): Fault[] {
  return faults.map((fault) => ({ ...fault, group }))
}

/** The client gets something wrong. */
export function sends(...edits: FlowEdit[]): Changes {
  return { flow: { edits } }
}

/** A domain's server gets something wrong. */
export function issues(domain: string, issued: Server['issues']): Changes {
  return { servers: { [domain]: { issues: issued } } }
}
