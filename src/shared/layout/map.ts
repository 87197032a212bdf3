import type { Model, Party, Step, Token } from '../analysis/model'
import type { Analysis } from '../analysis/types'
import { obtain } from '../collections'
import { type Band, type Drawing, type LayoutOptions, PAGE_MARGIN, stepsIn, type Wire } from './drawing'
import { type Box, type Point, pathThrough } from './geometry'
import { standings } from './hop-summary'
import { placeLabels, RANK } from './labels'
import { groupParties, isUserAgent } from './party-groups'

export interface Place extends Box {
  id: string
  party: Party
  /** The hops that it answered. */
  hops: number[]
}

export interface MapLayout extends Drawing {
  places: Place[]
}

/** All that passed one way between two parties. */
interface Tie {
  from: Place
  to: Place
  text: string
  steps: Step[]
  tokens: Token[]
}

const CALLS = 'calls'
const NAMES = 'names as its issuer'
/** Other errors say nothing of what the server thought of the token. */
const REFUSALS = new Set<string | undefined>(['invalid_grant', 'invalid_token'])

const SENDER_WIDTH = 112
const SERVER_WIDTH = 236
const PLACE_HEIGHT = 84
const PLACE_GAP = 26
const BAND = { heading: 34, padding: 14, gap: 24 }
const SERVERS_AT = PAGE_MARGIN + SENDER_WIDTH + 140
const LABEL_ROOM = 132
const TRACK_SPACING = 14

/** Those who only send stand on the left, the trust domains down the middle, and ties between servers on the right. */
export function layoutMap(analysis: Analysis, { flow }: LayoutOptions = {}): MapLayout {
  const { model } = analysis
  const steps = stepsIn(model, flow)
  const { places, bands, height } = placeParties(model, steps)
  const ties = tiesOf(model, steps, new Map(places.map((place) => [place.party.id, place])))
  const standingOf = standings(analysis)
  const senders = places.filter(({ x }) => x < SERVERS_AT)
  const betweenServers = ties.filter(({ from }) => !senders.includes(from))
  betweenServers.sort((a, b) => Math.abs(a.from.y - a.to.y) - Math.abs(b.from.y - b.to.y))

  const lines = ties.map((tie) => {
    const points = senders.includes(tie.from) ? fromSender(tie, ties, senders) : betweenTwo(tie, betweenServers)
    const wrong = tie.steps.some((step) => !step.ok && standingOf([step.index]).blame)
    const wire: Wire = {
      id: `${tie.from.party.id}>${tie.to.party.id} ${tie.text}`,
      points,
      path: pathThrough(points),
      kind: wrong ? 'wrong' : tie.tokens.length > 0 ? 'token' : 'plain',
      text: tie.text,
      hop: tie.steps[0]?.index ?? 0,
      tokens: tie.tokens.map(({ id }) => id),
    }
    return { ...wire, bundle: wire.id, rank: RANK.important }
  })
  const beside = betweenServers.length > 0 ? LABEL_ROOM + betweenServers.length * TRACK_SPACING : 0
  const width = SERVERS_AT + SERVER_WIDTH + BAND.padding + beside + PAGE_MARGIN
  const labels = placeLabels(lines, places, width)
  return { width, height, bands, places, wires: lines.map((line) => ({ ...line, label: labels.get(line) })) }
}

function placeParties(model: Model, steps: Step[]) {
  const answeredBy = ({ id }: Party) => steps.flatMap(({ to, index }) => (to === id ? index : []))
  const called = new Set(steps.map(({ to }) => to))
  const sending = new Set(steps.map(({ from }) => from))
  const onlySends = (party: Party) =>
    sending.has(party.id) && (isUserAgent(party) || !(called.has(party.id) || party.domain))
  const senders = model.parties.filter(onlySends)
  const servers = model.parties.filter((party) => !onlySends(party) && (called.has(party.id) || sending.has(party.id)))

  const places: Place[] = []
  const bands: Band[] = []
  let y = PAGE_MARGIN
  for (const { parties, ...group } of groupParties(model, new Set(servers.map(({ id }) => id)))) {
    const top = y
    y += group.name ? BAND.heading : BAND.padding
    for (const party of parties) {
      places.push({
        id: party.id,
        party,
        hops: answeredBy(party),
        x: SERVERS_AT,
        y,
        width: SERVER_WIDTH,
        height: PLACE_HEIGHT,
      })
      y += PLACE_HEIGHT + PLACE_GAP
    }
    y += BAND.padding - PLACE_GAP
    const width = SERVER_WIDTH + 2 * BAND.padding
    bands.push({ ...group, x: SERVERS_AT - BAND.padding, y: top, width, height: y - top })
    y += BAND.gap
  }

  const pitch = PLACE_HEIGHT + PLACE_GAP
  const height = Math.max(y - BAND.gap, senders.length * pitch) + PAGE_MARGIN
  const firstSender = Math.round((height - senders.length * pitch + PLACE_GAP) / 2)
  for (const [at, party] of senders.entries()) {
    const box = { x: PAGE_MARGIN, y: firstSender + at * pitch, width: SENDER_WIDTH, height: PLACE_HEIGHT }
    places.push({ id: party.id, party, hops: answeredBy(party), ...box })
  }
  return { places, bands, height }
}

/** Who calls whom, and whose tokens each server took or turned away. Between servers, trust speaks for the calls. */
function tiesOf(model: Model, steps: Step[], places: Map<string, Place>): Tie[] {
  const ties = new Map<string, Tie>()
  const tie = (fromId: string, toId: string | undefined, text: string, step: Step, token?: Token) => {
    const [from, to] = [places.get(fromId), places.get(toId ?? '')]
    if (!from || !to || from === to || to.x < SERVERS_AT) return
    const known = obtain(ties, `${fromId}>${toId} ${text}`, () => ({ from, to, text, steps: [], tokens: [] }))
    known.steps.push(step)
    if (token) known.tokens.push(token)
  }
  const partyOf = new Map(steps.map(({ server, to }) => [server, to]))
  partyOf.delete(undefined)
  for (const step of steps) {
    tie(step.from, step.to, CALLS, step)
    if (step.hop.probe) continue
    const named = step.resource?.signals.some(({ hop }) => hop === step.index) ? step.resource.servers : []
    for (const server of named) tie(step.to, partyOf.get(server), NAMES, step)
    const refused = REFUSALS.has(step.oauthError?.code)
    for (const token of step.ok || refused ? [step.sent.assertion, step.sent.subject, step.sent.access] : []) {
      const noun = token === step.sent.assertion ? 'grant' : 'token'
      const issuer = model.steps[token?.issuedAt ?? -1]?.to ?? partyOf.get(token?.server)
      tie(step.to, issuer, refused ? `refused its ${noun}` : `trusts its ${noun}s`, step, token)
    }
  }

  const all = [...ties.values()]
  const weight = ({ text }: Tie) => [NAMES, CALLS].indexOf(text) + 1
  const saysMore = (a: Tie, b: Tie) => a.from === b.from && a.to === b.to && weight(a) < weight(b)
  return all
    .filter((known) => !all.some((other) => saysMore(other, known)))
    .map((known) => {
      const { length } = known.steps
      return known.text === CALLS ? { ...known, text: `${length} ${length === 1 ? 'request' : 'requests'}` } : known
    })
}

/** Where a tie meets a place's side, with the ties that share that side spread evenly down it. */
function portOf(place: Place, tie: Tie, sharing: Tie[]): number {
  return place.y + Math.round((place.height * (sharing.indexOf(tie) + 0.5)) / sharing.length)
}

function fromSender(tie: Tie, ties: Tie[], senders: Place[]): Point[] {
  const { from, to } = tie
  const arrivals = ties.filter((other) => other.to === to && senders.includes(other.from))
  const start = { x: from.x + from.width, y: from.y + from.height / 2 }
  const end = { x: to.x, y: portOf(to, tie, arrivals) }
  const x = start.x + TRACK_SPACING * (1 + (senders.indexOf(from) % 3))
  return [start, { x, y: start.y }, { x, y: end.y }, end]
}

function betweenTwo(tie: Tie, all: Tie[]): Point[] {
  const right = SERVERS_AT + SERVER_WIDTH
  const x = right + BAND.padding + LABEL_ROOM + all.indexOf(tie) * TRACK_SPACING
  const [start = 0, end = 0] = [tie.from, tie.to].map((place) => {
    const otherEnd = ({ from, to }: Tie) => (from === place ? to : from)
    const touching = all.filter(({ from, to }) => from === place || to === place)
    const upward = touching.filter((other) => otherEnd(other).y < place.y)
    const downward = touching.filter((other) => otherEnd(other).y > place.y)
    return portOf(place, tie, [...upward, ...downward.reverse()])
  })
  return [
    { x: right, y: start },
    { x, y: start },
    { x, y: end },
    { x: right, y: end },
  ]
}
