import { append } from '../collections'
import { type Box, overlaps, type Point, runsOf } from './geometry'
import { shorten, textWidth } from './text-width'

export interface Label extends Box {
  text: string
}

export const LABEL_FONT_SIZE = 11

const HEIGHT = 18
const PADDING = 16
const WIDEST_TEXT = 230
const CLEARANCE = 2
/** How far a line reaches under a label that hangs to one side of it. */
const OVERHANG = 12
/** Kept bare at each end of an upright run, so that an arrowhead shows. */
const BARE_END = 7
const STRIDE = 8
/** A label stays this near the end of a long line, where it can be seen with the card that it leads to. */
const REACH = 480
const BUCKET_HEIGHT = 64

/** Boxes by height on the page, so that a search costs the same however long the trace is. */
class Shelves<Item extends Box> {
  private readonly buckets = new Map<number, Item[]>()

  add(item: Item): void {
    for (let at = Math.floor(item.y / BUCKET_HEIGHT); at * BUCKET_HEIGHT <= item.y + item.height; at++) {
      append(this.buckets, at, item)
    }
  }

  touch(box: Box, counts: (item: Item) => boolean = () => true): boolean {
    const bottom = box.y + box.height + CLEARANCE
    for (let at = Math.floor((box.y - CLEARANCE) / BUCKET_HEIGHT); at * BUCKET_HEIGHT <= bottom; at++) {
      if (this.buckets.get(at)?.some((item) => overlaps(item, box, CLEARANCE) && counts(item))) return true
    }
    return false
  }
}

/** Labels are placed in this order. Only an important one may cover another line. */
export const RANK = { important: 0, plain: 1, minor: 2 }

export interface Line {
  points: Point[]
  /** The stretch of it that a label may sit on, if not all of it. */
  stretch?: Point[]
  /** Lines from one source leave it together, so none is in another's way. */
  source?: string
  /** Lines of one bundle share their first runs. */
  bundle: string
  text: string
  rank: number
}

/** Finds each line's label a place on it that is clear of every obstacle and every other label, if there is one. */
export function placeLabels<Kind extends Line>(lines: Kind[], obstacles: Box[], pageWidth: number): Map<Kind, Label> {
  const taken = new Shelves<Box>()
  const drawn = new Shelves<Box & { line: Line }>()
  const runs = ownRuns(lines, ({ stretch, points }) => stretch ?? points)
  for (const obstacle of obstacles) taken.add(obstacle)
  for (const [line, own] of ownRuns(lines, ({ points }) => points)) {
    for (const { x, y, width, height } of own) drawn.add({ x, y, width, height, line })
  }

  const labels = new Map<Kind, Label>()
  for (const line of lines.filter(({ text }) => text).sort((a, b) => a.rank - b.rank)) {
    const inTheWay = ({ line: other, height }: Box & { line: Line }) =>
      other.bundle !== line.bundle &&
      !(height === 0 && line.source && other.source === line.source) &&
      (other.rank !== RANK.minor || line.rank === RANK.minor)
    const isFree = (box: Box) => box.x >= 0 && box.x + box.width <= pageWidth && !taken.touch(box)
    const place = (fits: (box: Box) => boolean) => firstPlace(line.text, runs.get(line) ?? [], fits)
    const label =
      place((box) => isFree(box) && !drawn.touch(box, inTheWay)) ??
      (line.rank === RANK.important ? place(isFree) : undefined)
    if (!label) continue
    labels.set(line, label)
    taken.add(label)
  }
  return labels
}

/** The runs near each line's end, nearest first, less what it shares with a line that branches off above it. */
function ownRuns(lines: Line[], pointsOf: (line: Line) => Point[]): Map<Line, Box[]> {
  const endOf = ({ points }: Line) => points[points.length - 1]?.y ?? 0
  const lastBranch = new Map<string, number>()
  const runs = new Map<Line, Box[]>()
  for (const line of lines.toSorted((a, b) => endOf(a) - endOf(b))) {
    const end = endOf(line)
    const highest = Math.max(end - REACH, (lastBranch.get(line.bundle) ?? -Infinity) + BARE_END)
    lastBranch.set(line.bundle, end)
    const clipped = runsOf(pointsOf(line)).map((run) => {
      const y = Math.max(run.y, highest)
      return { x: run.x, y, width: run.width, height: Math.min(run.y + run.height, end + REACH) - y }
    })
    runs.set(line, clipped.filter(({ height }) => height >= 0).reverse())
  }
  return runs
}

/** Tries the whole text, then only what comes before its first " · ". */
function firstPlace(full: string, runs: Box[], fits: (box: Box) => boolean): Label | undefined {
  for (const wording of new Set([full, full.split(' · ', 1)[0] ?? full])) {
    const text = shorten(wording, WIDEST_TEXT, LABEL_FONT_SIZE)
    const width = textWidth(text, LABEL_FONT_SIZE) + PADDING
    for (const { x, y } of placesOn(runs, width)) {
      const label = { x, y, width, height: HEIGHT, text }
      if (fits(label)) return label
    }
  }
  return undefined
}

function* placesOn(runs: Box[], width: number): Generator<Point> {
  for (const run of runs.filter(({ height }) => height === 0)) {
    for (const x of fromMiddle(run.x + 4, run.x + run.width - width - 4)) yield { x, y: run.y - HEIGHT / 2 }
  }
  for (const offset of [width / 2, width - OVERHANG, OVERHANG]) {
    for (const run of runs.filter(({ height }) => height > 0)) {
      const lowest = run.y + run.height - HEIGHT - BARE_END
      for (const y of fromMiddle(run.y + CLEARANCE, lowest)) yield { x: run.x - offset, y }
    }
  }
}

function* fromMiddle(least: number, most: number): Generator<number> {
  const middle = Math.round((least + most) / 2)
  for (let away = 0; away <= (most - least) / 2; away += STRIDE) {
    yield middle + away
    if (away > 0) yield middle - away
  }
  if (least <= most) yield* [least, most]
}
