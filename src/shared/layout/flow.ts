import type { LineageEdge, Model } from '../analysis/model'
import type { Analysis } from '../analysis/types'
import { type Band, type Drawing, HEADER_HEIGHT, type Lane, PAGE_MARGIN, type Wire } from './drawing'
import { type CardFace, type CardOptions, cardFaces } from './flow-cards'
import {
  assignLandings,
  assignTracks,
  planRoute,
  pointsOf,
  type Route,
  type Slot,
  stretchOf,
  TRACK_SPACING,
} from './flow-routes'
import { type Box, clamp, pathThrough } from './geometry'
import { blamedLinks } from './hop-summary'
import { type Line, placeLabels, RANK } from './labels'
import { groupParties, type PartyGroup } from './party-groups'

export interface Card extends CardFace, Box {}

export interface FlowLayout extends Drawing {
  lanes: Lane[]
  cards: Card[]
}

/** A card narrower than this has no room for its number beside its title. */
export const NARROW_CARD = 224

const CARD_HEIGHT = 46
const CARD_WIDTH = { least: 142, most: 360 }
/** Cards in different lanes overlap in height, but leave a clear corridor through each other's middle. */
const STAGGER = 34
const GAP_IN_LANE = 27
/** Extra room above a card whose request carries a token, for that token's label. */
const TOKEN_ROOM = { inLane: 7, acrossLanes: 24 }
const LANE_PADDING = { tight: 10, roomy: 16 }
const BAND_GAP = 8
const FOOT = 16

export function layoutFlow(analysis: Analysis, options: CardOptions = {}): FlowLayout {
  const faces = cardFaces(analysis, options)
  const groups = groupParties(analysis.model, new Set(faces.map(({ party }) => party)))
  const rows = stackRows(faces, groups, analysis.model)
  const links = linksBetween(rows, analysis.model.lineage)
  const routes = links.map(({ route }) => route)
  assignTracks(routes)
  assignLandings(routes)

  const height = (rows.at(-1)?.y ?? HEADER_HEIGHT) + CARD_HEIGHT + FOOT + PAGE_MARGIN
  const { lanes, bands, width } = spreadLanes(groups, routes, options.width ?? 1100, height)
  const boxOf = ({ lane, y }: Row): Box => ({
    x: lanes[lane]?.x ?? 0,
    y,
    width: lanes[lane]?.width ?? 0,
    height: CARD_HEIGHT,
  })
  const cards = rows.map((row) => Object.assign(row.face, boxOf(row)))

  const isBlamed = blamedLinks(analysis)
  const wires = links.map((link): Wire & Line => {
    const { from, to, route, edges } = link
    const tokens = edges.flatMap(({ token }) => token ?? [])
    const wrong = edges.some((edge) => isBlamed(edge.from, edge.to))
    const points = pointsOf(route, boxOf(from), boxOf(to))
    const labels = edges.toSorted((a, b) => Number(!a.token) - Number(!b.token)).map(({ label }) => label)
    const kind = wrong ? 'wrong' : tokens.length > 0 ? 'token' : 'plain'
    const minor = !wrong && isAboutKeys(link, analysis.model)
    return {
      id: `${from.face.id}>${to.face.id}`,
      points,
      path: pathThrough(points),
      kind,
      dashed: edges.length === 0,
      text: [...new Set(labels)].join(' · '),
      hop: to.face.hops[0] ?? analysis.model.steps.length - 1,
      tokens,
      minorUnless: minor ? [...from.face.hops, ...to.face.hops] : undefined,
      bundle: route.bundle,
      rank: minor ? RANK.minor : kind === 'plain' ? RANK.plain : RANK.important,
      source: from.face.id,
      stretch: stretchOf(route, points, boxOf(to)),
    }
  })
  for (const [wire, label] of placeLabels(wires, [...cards, ...cards.flatMap(badgesOf)], width)) wire.label = label
  return { width, height, bands, lanes, cards, wires }
}

/** Keys are behind nearly every hop, and their lines would hide the tokens' path. A short straight one does no harm. */
function isAboutKeys({ from, to, edges }: Link, model: Model): boolean {
  if (to.rowAbove === from.row || edges.length === 0) return false
  return edges.every((edge) => edge.carries === 'key' || model.steps[edge.to]?.kind === 'jwks')
}

/** What sticks out of a card: a narrow one's number, a wide one's "Root cause", and the button that unfolds a chain. */
function badgesOf({ x, y, width, height, blame, chain }: Card): Box[] {
  const tagged = (blame === 'cause' || blame === 'suspect') && width >= NARROW_CARD
  return [
    ...(width < NARROW_CARD ? [{ x: x - 5, y: y - 7, width: 20, height: 7 }] : []),
    ...(tagged ? [{ x, y: y - 11, width: 86, height: 11 }] : []),
    ...(chain ? [{ x: x + width - 34, y: y + height, width: 26, height: 13 }] : []),
  ]
}

interface Row extends Slot {
  face: CardFace
  y: number
}

/**
 * A row's height on the page depends only on the requests so far, so it stays put as responses arrive. Parties on one
 * origin are spaced as one lane, because a later response may show them to be one, or two.
 */
function stackRows(faces: CardFace[], groups: PartyGroup[], model: Model): Row[] {
  const laneOf = new Map(groups.flatMap(({ parties }) => parties).map(({ id }, lane) => [id, lane]))
  const lastIn = new Map<number | string | undefined, Row>()
  let above: Row | undefined
  return faces.map((face, row) => {
    const lane = laneOf.get(face.party) ?? 0
    const step = model.steps[face.hops[0] ?? -1]
    const carriesToken = !step || Object.values(step.sent).some(Boolean)
    const columns = [lane, step?.url?.origin ?? lane]
    const clearOf = columns.map((column) => {
      const last = lastIn.get(column)
      return last ? last.y + CARD_HEIGHT + GAP_IN_LANE + (carriesToken ? TOKEN_ROOM.inLane : 0) : 0
    })
    const next = above
      ? above.y + STAGGER + (carriesToken ? TOKEN_ROOM.acrossLanes : 0)
      : PAGE_MARGIN + HEADER_HEIGHT + 10
    above = { face, lane, row, rowAbove: lastIn.get(lane)?.row ?? -1, y: Math.max(next, ...clearOf) }
    for (const column of columns) lastIn.set(column, above)
    return above
  })
}

interface Link {
  from: Row
  to: Row
  route: Route
  edges: LineageEdge[]
}

/** One for each pair of cards, however many values passed between them. */
function linksBetween(rows: Row[], lineage: LineageEdge[]): Link[] {
  const rowOf = new Map(rows.flatMap((row) => row.face.hops.map((hop) => [hop, row] as const)))
  const links = new Map<string, Link>()
  const link = (from: Row | undefined, to: Row | undefined) => {
    if (!from || !to || from.row >= to.row) return undefined
    const key = `${from.row}>${to.row}`
    if (!links.has(key)) links.set(key, { from, to, route: planRoute(from, to), edges: [] })
    return links.get(key)
  }
  for (const edge of lineage) link(rowOf.get(edge.from), rowOf.get(edge.to))?.edges.push(edge)
  for (const row of rows) link(rowOf.get(row.face.after ?? -1), row)
  return [...links.values()]
}

function spreadLanes(groups: PartyGroup[], routes: Route[], room: number, height: number) {
  const lanesWanted = groups.flatMap(({ parties }) => parties)
  const padding = room / lanesWanted.length > NARROW_CARD + 60 ? LANE_PADDING.roomy : LANE_PADDING.tight
  const gutters = lanesWanted.map(() => ({ left: padding, right: padding }))
  for (const { to, side, track } of routes) {
    const gutter = gutters[to.lane]
    if (gutter && track !== undefined) gutter[side] = Math.max(gutter[side], padding + (track + 1) * TRACK_SPACING)
  }
  const gaps = gutters.reduce((sum, { left, right }) => sum + left + right, (groups.length - 1) * BAND_GAP)
  const share = Math.floor((room - 2 * PAGE_MARGIN - gaps) / Math.max(1, gutters.length))
  const width = clamp(share, CARD_WIDTH.least, CARD_WIDTH.most)

  const lanes: Lane[] = []
  const bands: Band[] = []
  let x = PAGE_MARGIN
  for (const { parties, ...group } of groups) {
    const start = x
    for (const party of parties) {
      const { left = 0, right = 0 } = gutters[lanes.length] ?? {}
      lanes.push({ party, x: x + left, width })
      x += left + width + right
    }
    bands.push({ ...group, x: start, y: PAGE_MARGIN, width: x - start, height: height - 2 * PAGE_MARGIN })
    x += BAND_GAP
  }
  return { lanes, bands, width: x - BAND_GAP + PAGE_MARGIN }
}
