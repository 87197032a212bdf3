import { messageOf } from '../../../shared/errors'
import { type Compromise, ifCompromised, type Victim } from '../../../shared/federation/reach/compromise'
import type { Federation } from '../../../shared/federation/schema'

let last: { federation: Federation; victim: Victim; answer: Compromise | string } | undefined

/** Worked out once for both the canvas and the side panel. A string says why there is no answer. */
export function compromiseOf(federation: Federation, victim: Victim): Compromise | string {
  if (last?.federation === federation && last.victim === victim) return last.answer
  try {
    last = { federation, victim, answer: ifCompromised(federation, victim) }
  } catch (error) {
    last = { federation, victim, answer: messageOf(error) }
  }
  return last.answer
}
