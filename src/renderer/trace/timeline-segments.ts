import type { Step } from '../../shared/analysis/model'
import type { Standing } from '../../shared/layout/hop-summary'

export interface Segment {
  hops: number[]
  weight: number
  look: 'cause' | 'fail' | 'warn' | 'pass' | 'unknown'
}

const MOST_SEGMENTS = 60

/** One for each hop, or for each few hops of a long trace. Width grows slowly with time, so no hop is too thin to hit. */
export function timelineSegments(steps: Step[], standingOf: (hops: number[]) => Standing): Segment[] {
  const size = Math.ceil(steps.length / MOST_SEGMENTS)
  const segments: Segment[] = []
  for (let first = 0; first < steps.length; first += size) {
    const group = steps.slice(first, first + size)
    const hops = group.map(({ index }) => index)
    const { blame, tally } = standingOf(hops)
    segments.push({
      hops,
      weight: size > 1 ? group.length : Math.log2(4 + Math.max(0, group[0]?.hop.durationMs ?? 0)),
      look: blame === 'symptom' ? 'fail' : blame ? 'cause' : (tally?.verdict ?? 'unknown'),
    })
  }
  return segments
}
