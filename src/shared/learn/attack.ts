import type { Trace } from '../trace/types'

export const ATTACKER = 'attacker'

export interface AttackSummary {
  id: string
  title: string
  /** The draft or RFC that describes it. */
  source: string
  spec: string
  story: string
  defence: string
  /** How things stand in each of the two runs. */
  whenOff: string
  whenOn: string
  /** The URL that the attacker wants to read. */
  prize: string
  /** The URL prefixes whose traffic the attacker can read. */
  sees: string[]
}

export type AttackOutcome = { stolen: true; hop: number; data: string } | { stolen: false; hop: number }

/** Read from the servers' responses alone: nothing here knows whether the defence was on. */
export function judgeAttack({ prize, sees }: AttackSummary, { hops, context }: Trace): AttackOutcome {
  const hop = hops.findLastIndex(({ sender }) => sender === ATTACKER)
  const { request, response } = hops[hop] ?? {}
  if (request?.url === prize && response?.status === 200) return { stolen: true, hop, data: response.body ?? '' }
  if (request) return { stolen: false, hop }
  // With nothing to try, they were stopped where the client refused their lure, or else where it passed it by.
  const lure = hops.findIndex((each) => sees.some((prefix) => each.request.url.startsWith(prefix)))
  return { stolen: false, hop: context.stop?.hop ?? lure }
}
