import type { KeyboardEvent } from 'react'
import { clamp } from '../../shared/layout/geometry'

const MOVES: Record<string, number> = {
  ArrowDown: 1,
  ArrowRight: 1,
  ArrowUp: -1,
  ArrowLeft: -1,
  PageDown: 10,
  PageUp: -10,
  End: Infinity,
  Home: -Infinity,
}

/** Goes to the hop that the key leads to, if it leads anywhere. */
export function hopForKey(event: KeyboardEvent, from: number, last: number, go: (hop: number) => void): void {
  const move = MOVES[event.key]
  if (move === undefined || event.altKey || event.ctrlKey || event.metaKey) return
  event.preventDefault()
  go(clamp(from + move, 0, last))
}
