import type { HopKind, Model, Step } from '../analysis/model'
import { perModel } from '../checks/evidence/traffic'

const REPEATED_KINDS: HopKind[] = ['challenge', 'resource-metadata', 'server-metadata', 'client-metadata', 'preflight']

const sourcesOf = perModel((model) => {
  const sources = new Map<number, number[]>()
  for (const { from, to } of model.lineage) {
    const known = sources.get(to)
    if (known) known.push(from)
    else sources.set(to, [from])
  }
  return sources
})

/** A client that starts over is given the same answer again, and the wrong value began with the first of them. */
export function firstOfItsKind(model: Model, hop: number): number {
  const step = model.steps[hop]
  if (!step || !REPEATED_KINDS.includes(step.kind)) return hop
  const look = lookOf(step)
  const earlier = model.steps.slice(0, hop)
  const lastSuccess = earlier.findLastIndex(
    ({ ok, kind, url }) => ok && kind === 'resource' && url?.origin === step.url?.origin,
  )
  const isSame = (other: Step) =>
    other.hop.request.url === step.hop.request.url && !other.hop.probe && lookOf(other) === look
  return earlier.slice(lastSuccess + 1).find(isSame)?.index ?? hop
}

function lookOf({ kind, hop, json }: Step): string {
  const headers = hop.response?.headers.filter(([name]) => /authenticate|^access-control-|^link$/i.test(name))
  return JSON.stringify([
    kind,
    hop.sender,
    hop.response?.status,
    hop.error?.kind,
    headers,
    kind !== 'challenge' && json,
  ])
}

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
