import type { Model } from '../analysis/model'
import { perModel } from '../checks/evidence/traffic'

const sourcesOf = perModel((model) => {
  const sources = new Map<number, number[]>()
  for (const { from, to } of model.lineage) {
    const known = sources.get(to)
    if (known) known.push(from)
    else sources.set(to, [from])
  }
  return sources
})

/** The shortest way along the lineage from a cause to its symptom; just the two, where no value joins them. */
export function pathBetween(model: Model, cause: number, symptom: number): number[] {
  const leadsTo = new Map([[symptom, symptom]])
  for (const [hop] of leadsTo) {
    for (const source of sourcesOf(model).get(hop) ?? [])
      if (source >= cause && !leadsTo.has(source)) leadsTo.set(source, hop)
  }
  const path = [cause]
  for (let hop = cause; hop !== symptom; path.push(hop)) hop = leadsTo.get(hop) ?? symptom
  return path
}
