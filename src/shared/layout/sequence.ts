import type { Party, Step, Token } from '../analysis/model'
import { nameOfToken } from '../analysis/titles'
import type { Analysis } from '../analysis/types'
import {
  type Band,
  type Drawing,
  HEADER_HEIGHT,
  type Lane,
  type LayoutOptions,
  PAGE_MARGIN,
  stepsIn,
  type Wire,
} from './drawing'
import { type Box, clamp, pathThrough } from './geometry'
import { causes, requestLine, type Standing, standings, titleOf, troubleOf } from './hop-summary'
import { groupParties } from './party-groups'

/** The words above one arrow. */
export interface Message extends Box, Standing {
  id: string
  hop: number
  direction: 'request' | 'response'
  /** A request's title, or a response's status. */
  title: string
  detail: string
}

export interface SequenceLayout extends Drawing {
  /** Each party's lifeline runs down the middle of its lane. */
  lanes: Lane[]
  messages: Message[]
}

const LANE_WIDTH = { least: 132, most: 280 }
const ROW_HEIGHT = { request: 34, response: 25 }
const TEXT_HEIGHT = 22
const NARROWEST_TEXT = 340
const TITLE_ROOM = 250
const BAND_GAP = 8
const SELF_CALL = 36

export function layoutSequence(analysis: Analysis, { width: room = 1100, flow }: LayoutOptions = {}): SequenceLayout {
  const { model } = analysis
  const steps = stepsIn(model, flow)
  const groups = groupParties(model, new Set(steps.flatMap(({ from, to }) => [from, to])))
  const sharesOf = (parties: Party[]) => parties.reduce((sum, party) => sum + shareOf(party), 0)
  const gaps = 2 * PAGE_MARGIN + (groups.length - 1) * BAND_GAP
  const shares = sharesOf(groups.flatMap(({ parties }) => parties))
  const unit = clamp(4 * Math.floor((room - gaps) / Math.max(1, shares) / 4), LANE_WIDTH.least, LANE_WIDTH.most)
  const width = gaps + shares * unit

  const lanes: Lane[] = []
  let edge = PAGE_MARGIN
  const spans = groups.map(({ parties, ...group }) => {
    const span = { ...group, x: edge, width: sharesOf(parties) * unit }
    for (const party of parties) {
      lanes.push({ party, x: edge, width: shareOf(party) * unit })
      edge += shareOf(party) * unit
    }
    edge += BAND_GAP
    return span
  })
  const lifelines = new Map(lanes.map((lane) => [lane.party.id, lane.x + lane.width / 2]))
  const standingOf = standings(analysis)

  const messages: Message[] = []
  const wires: Wire[] = []
  let y = PAGE_MARGIN + HEADER_HEIGHT
  for (const { step, direction } of inOrderOfEvents(steps)) {
    y += ROW_HEIGHT[direction]
    const isRequest = direction === 'request'
    const [start = 0, end = 0] = (isRequest ? [step.from, step.to] : [step.to, step.from]).map((id) =>
      lifelines.get(id),
    )
    const x = clamp(Math.min(start, end) + 8, PAGE_MARGIN, width - PAGE_MARGIN - TITLE_ROOM)
    const tokens = isRequest ? Object.values(step.sent) : [step.issued, step.idToken, step.refreshToken]
    const carried = tokens.filter((token) => token !== undefined)
    const { tally, blame } = standingOf([step.index])
    const message: Message = {
      id: `${direction}-${step.index}`,
      hop: step.index,
      direction,
      x,
      y: y - TEXT_HEIGHT - 3,
      width: Math.min(Math.max(Math.abs(end - start) - 16, NARROWEST_TEXT), width - PAGE_MARGIN - x),
      height: TEXT_HEIGHT,
      ...(isRequest ? { title: titleOf(step), detail: requestLine(step), tally, blame } : answerOf(step, carried)),
    }
    const points =
      start === end
        ? [
            { x: start + SELF_CALL, y },
            { x: end, y },
          ]
        : [
            { x: start, y },
            { x: end, y },
          ]
    const wrong = blame !== undefined && (isRequest ? blame !== 'symptom' : !step.ok)
    messages.push(message)
    wires.push({
      id: message.id,
      points,
      path: pathThrough(points),
      kind: wrong ? 'wrong' : carried.length > 0 ? 'token' : 'plain',
      dashed: !isRequest,
      text: message.title,
      hop: step.index,
      tokens: carried.map(({ id }) => id),
    })
  }

  const height = y + ROW_HEIGHT.request + PAGE_MARGIN
  const bands: Band[] = spans.map((span) => ({ ...span, y: PAGE_MARGIN, height: height - 2 * PAGE_MARGIN }))
  return { width, height, bands, lanes, messages, wires }
}

/** A party with no address to show needs half a lane. */
function shareOf({ address }: Party): number {
  return address ? 1 : 0.5
}

function answerOf(step: Step, issued: Token[]): { title: string; detail: string } {
  const detail = troubleOf(step) ?? issued.map(nameOfToken).join(', ')
  return { title: `${step.hop.response?.status || ''}`, detail }
}

/** A response comes after the requests that its server made in order to give it. */
function* inOrderOfEvents(steps: Step[]): Generator<{ step: Step; direction: Message['direction'] }> {
  const unanswered: Step[] = []
  function* answerUntil(next?: Step) {
    for (let step = unanswered.at(-1); step && !(next && causes(step, next)); step = unanswered.at(-1)) {
      unanswered.pop()
      if (step.hop.response || step.hop.error) yield { step, direction: 'response' as const }
    }
  }
  for (const step of steps) {
    yield* answerUntil(step)
    yield { step, direction: 'request' }
    unanswered.push(step)
  }
  yield* answerUntil()
}
