import type { Analysis } from '../analysis/types'
import { sha256Base64Url } from '../tokens/encoding'

/** By rank, not by place in the list, so that a seed seldom changes its fault when faults are added. */
export function faultForSeed<Fault extends { id: string }>(faults: Fault[], seed: string): Fault | undefined {
  const ranked = faults.map((fault) => ({ fault, rank: sha256Base64Url(`${seed.trim().toLowerCase()} ${fault.id}`) }))
  return ranked.sort((one, other) => (one.rank < other.rank ? -1 : 1))[0]?.fault
}

export type Mark = 'right' | 'symptom' | 'wrong'

export function markPick({ model, diagnoses }: Analysis, hop: number): Mark {
  const [diagnosis] = diagnoses
  if (!diagnosis) return 'wrong'
  // A sign-in's redirects are drawn as one card, so any of them stands for the others.
  const frontChannel = (index: number) =>
    model.steps[index]?.from === 'browser' ? model.steps[index]?.signIn : undefined
  const isAt = (index: number) =>
    index === hop || (frontChannel(hop) !== undefined && frontChannel(hop) === frontChannel(index))
  return isAt(diagnosis.hop) ? 'right' : isAt(diagnosis.symptom) ? 'symptom' : 'wrong'
}
