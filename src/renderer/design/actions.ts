import {
  addDomain,
  addMember,
  addTrust,
  type MemberKind,
  placeDomains,
  removeItem,
  renameDomain,
  renameMember,
} from '../../shared/federation/edit/changes'
import { edit, type Selection, select, useDesign } from './store'

export const MEMBER_NOUN: Record<MemberKind, string> = { users: 'user', clients: 'client', apis: 'API' }

export function createDomain(): void {
  edit(addDomain, ({ domains }) => ({ kind: 'domain', domain: domains.length - 1 }))
  if (!useDesign.getState().problem) useDesign.setState({ view: 'canvas' })
}

export function createMember(domain: number, kind: MemberKind): void {
  edit(addMember(domain, kind), ({ domains }) => ({ kind, domain, index: (domains[domain]?.[kind].length ?? 1) - 1 }))
}

/** Selects the edge if it is there already. */
export function createTrust(from: string, to: string): void {
  const index = useDesign.getState().federation.trusts.findIndex((trust) => trust.from === from && trust.to === to)
  if (index >= 0) select({ kind: 'trust', index })
  else edit(addTrust(from, to), ({ trusts }) => ({ kind: 'trust', index: trusts.length - 1 }))
}

export function removeSelected(): void {
  const { selection } = useDesign.getState()
  const nothing = (): Selection => ({ kind: 'federation' })
  if (selection.kind === 'trust') edit(removeItem('trusts', selection.index), nothing)
  else if (selection.kind === 'domain') edit(renameDomain(selection.domain), nothing)
  else if ('domain' in selection) edit(renameMember(selection.domain, selection.kind, selection.index), nothing)
}

export function layOutAutomatically(): void {
  edit(placeDomains(new Map()))
}
