import { isResourceCall, isTokenRequest } from '../analysis/endpoints'
import type { Step } from '../analysis/model'

export type Pair = [good: Step | undefined, bad: Step | undefined]

/** Long traces are aligned a window at a time, so that the cost stays linear. */
const WINDOW = 200

/** Pairs the hops that play the same part, in order. A hop with no counterpart stands alone. */
export function alignSteps(good: Step[], bad: Step[]): Pair[] {
  const pairs: Pair[] = []
  let [g, b] = [0, 0]
  while (g < good.length || b < bad.length) {
    const isLast = good.length - g <= WINDOW && bad.length - b <= WINDOW
    const found = alignWindow(good.slice(g, g + WINDOW), bad.slice(b, b + WINDOW))
    for (const pair of isLast ? found : found.slice(0, WINDOW / 2)) {
      pairs.push(pair)
      if (pair[0]) g++
      if (pair[1]) b++
    }
  }
  return pairs
}

function alignWindow(good: Step[], bad: Step[]): Pair[] {
  const width = bad.length + 1
  const best = new Uint32Array((good.length + 1) * width)
  const from = (g: number, b: number) => best[g * width + b] ?? 0
  for (let g = good.length - 1; g >= 0; g--) {
    for (let b = bad.length - 1; b >= 0; b--) {
      best[g * width + b] = Math.max(from(g + 1, b), from(g, b + 1), likeness(good[g], bad[b]) + from(g + 1, b + 1))
    }
  }
  const pairs: Pair[] = []
  for (let [g, b] = [0, 0]; g < good.length || b < bad.length; ) {
    const score = likeness(good[g], bad[b])
    if (score > 0 && from(g, b) === score + from(g + 1, b + 1)) pairs.push([good[g++], bad[b++]])
    else if (g === good.length || (b < bad.length && from(g, b) === from(g, b + 1))) pairs.push([undefined, bad[b++]])
    else pairs.push([good[g++], undefined])
  }
  return pairs
}

function likeness(good: Step | undefined, bad: Step | undefined): number {
  if (!good || !bad) return 0
  const both = (test: (kind: Step['kind']) => boolean) => test(good.kind) && test(bad.kind)
  const sameUrl = good.url?.pathname === bad.url?.pathname
  if (good.kind !== bad.kind && !((both(isResourceCall) || both(isTokenRequest)) && sameUrl)) return 0
  if (good.kind === 'other' && !sameUrl) return 0
  // A call with no token plays the same part whether it is refused or never arrives.
  const samePart = both(isResourceCall) ? !good.sent.access === !bad.sent.access : good.title === bad.title
  return (
    (samePart ? 6 : good.kind === bad.kind ? 3 : 1) +
    (good.to === bad.to ? 3 : 0) +
    (sameUrl ? 2 : 0) +
    (good.ok === bad.ok ? 1 : 0)
  )
}
