import { append } from '../collections'
import { type Box, clamp, type Point } from './geometry'

/** A card's place before the lanes have widths. */
export interface Slot {
  lane: number
  row: number
  /** The row of the card above it in its lane, or -1. */
  rowAbove: number
}

export interface Route {
  from: Slot
  to: Slot
  /** The side of the target on which the source lies. Within one lane, the left. */
  side: 'left' | 'right'
  /** Its place in the gutter on that side. Absent if the lane above the target is clear, so that it can drop in. */
  track?: number
  /** For one that drops in: how far along the target's top it lands, from 0 to 1. */
  landing: number
  bundle: string
}

export const TRACK_SPACING = 6

/** Beyond this many, lines share a track. */
const MOST_TRACKS = 4
const FIRST_TRACK = 12
/** Lines come in above the middle of a card's side, because they leave from the middle. */
const SIDE_ENTRY = 12
const LABEL_LEAD = 70

/**
 * No line crosses a card, because each keeps to three kinds of free space: the level corridor through the middle of
 * its source, the gutter beside its target's lane, and the empty stretch of lane above its target.
 */
export function planRoute(from: Slot, to: Slot): Route {
  const side = from.lane > to.lane ? 'right' : 'left'
  const dropsIn = to.rowAbove <= from.row
  const bundle = dropsIn ? `${from.row}>${to.row}` : `${from.row}|${to.lane}`
  return { from, to, side, track: dropsIn ? undefined : 0, landing: 0.5, bundle }
}

/** Lines from one card to one lane share a track. Short ones lie innermost, which spares crossings. */
export function assignTracks(routes: Route[]): void {
  const inGutters = routes.filter(({ track }) => track !== undefined)
  for (const gutter of groupBy(inGutters, ({ to, side }) => `${to.lane} ${side}`)) {
    const trunks = groupBy(gutter, ({ bundle }) => bundle).map((branches) => ({
      branches,
      top: branches[0]?.from.row ?? 0,
      bottom: branches.reduce((lowest, { to }) => Math.max(lowest, to.row), 0),
    }))
    const busyUntil: number[] = Array(MOST_TRACKS).fill(-1)
    for (const { branches, top, bottom } of trunks.sort((a, b) => a.bottom - b.bottom || b.top - a.top)) {
      const free = busyUntil.findIndex((row) => row <= top)
      const track = free < 0 ? MOST_TRACKS - 1 : free
      busyUntil[track] = bottom
      for (const branch of branches) branch.track = track
    }
  }
}

/** Spreads the lines that drop into one card along its top, in an order in which they do not cross. */
export function assignLandings(routes: Route[]): void {
  const leftToRight = ({ from, to }: Route) => Math.sign(from.lane - to.lane) * (from.row + 1)
  const droppingIn = routes.filter(({ track }) => track === undefined)
  for (const arrivals of groupBy(droppingIn, ({ to }) => to.row).filter(({ length }) => length > 1)) {
    for (const [place, route] of arrivals.sort((a, b) => leftToRight(a) - leftToRight(b)).entries()) {
      route.landing = 0.45 + (0.45 * place) / (arrivals.length - 1)
    }
  }
}

export function pointsOf({ from, to, side, track, landing }: Route, source: Box, target: Box): Point[] {
  const exit = { x: from.lane < to.lane ? source.x + source.width : source.x, y: source.y + source.height / 2 }
  if (track === undefined) {
    const end = { x: Math.round(target.x + target.width * landing), y: target.y }
    if (from.lane === to.lane) return [{ x: end.x, y: source.y + source.height }, end]
    return [exit, { x: end.x, y: exit.y }, end]
  }
  const end = { x: side === 'left' ? target.x : target.x + target.width, y: target.y + SIDE_ENTRY }
  const x = end.x + (side === 'left' ? -1 : 1) * (FIRST_TRACK + track * TRACK_SPACING)
  return [exit, { x, y: exit.y }, { x, y: end.y }, end]
}

/** Other lines from the same card share its corridor, so a label keeps to the stretch by its own target. */
export function stretchOf({ track }: Route, points: Point[], target: Box): Point[] {
  const [exit, ...rest] = points
  if (!exit || track !== undefined) return rest
  return [{ x: clamp(exit.x, target.x - LABEL_LEAD, target.x + target.width + LABEL_LEAD), y: exit.y }, ...rest]
}

function groupBy<Item>(items: Item[], keyOf: (item: Item) => string | number): Item[][] {
  const groups = new Map<string | number, Item[]>()
  for (const item of items) append(groups, keyOf(item), item)
  return [...groups.values()]
}
