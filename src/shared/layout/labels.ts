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
const REACH = 320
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

export interface Line {
  points: Point[]
  /** Lines of one bundle share their first runs. */
  bundle: string
  text: string
  /** It is labelled first, and even where the label must cover another line. */
  important: boolean
}

/** Finds each line's label a place on it that is clear of every obstacle and every other label, if there is one. */
export function placeLabels(lines: Line[], obstacles: Box[], pageWidth: number): Map<Line, Label> {
  const taken = new Shelves<Box & { twin?: string }>()
  const drawn = new Shelves<Box & { bundle: string }>()
  const runs = new Map(lines.map((line) => [line, lastRuns(line.points)]))
  for (const obstacle of obstacles) taken.add(obstacle)
  for (const [{ bundle }, own] of runs) for (const run of own) drawn.add({ ...run, bundle })

  const labels = new Map<Line, Label>()
  for (const line of lines.toSorted((a, b) => Number(b.important) - Number(a.important))) {
    const own = runs.get(line) ?? []
    const twin = `${line.bundle} ${line.text}`
    if (!line.text || own.some((run) => taken.touch(run, (other) => other.twin === twin))) continue
    const isFree = (box: Box) => box.x >= 0 && box.x + box.width <= pageWidth && !taken.touch(box)
    const isClean = (box: Box) => isFree(box) && !drawn.touch(box, ({ bundle }) => bundle !== line.bundle)
    const label =
      firstPlace(line.text, own, isClean) ?? (line.important ? firstPlace(line.text, own, isFree) : undefined)
    if (!label) continue
    labels.set(line, label)
    taken.add({ ...label, twin })
  }
  return labels
}

/** Nearest the arrowhead first. */
function lastRuns(points: Point[]): Box[] {
  const end = points.at(-1)?.y ?? 0
  return runsOf(points)
    .reverse()
    .flatMap((run) => {
      const top = Math.max(run.y, end - REACH)
      const bottom = Math.min(run.y + run.height, end + REACH)
      return top <= bottom ? [{ ...run, y: top, height: bottom - top }] : []
    })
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
}
