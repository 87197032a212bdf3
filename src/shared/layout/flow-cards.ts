import type { Model, Step } from '../analysis/model'
import type { Analysis } from '../analysis/types'
import { type LayoutOptions, stepsIn } from './drawing'
import { briefRequestLine, causes, type Standing, standings, titleOf, troubleOf } from './hop-summary'
import { shortNameOf } from './party-groups'

/** What a card says. */
export interface CardFace extends Standing {
  id: string
  /** Several for a folded chain; none for a hop that the trace lacks. */
  hops: number[]
  /** The id of the party in whose lane it stands. */
  party: string
  /** Such as "7" or "5–8". */
  number: string
  title: string
  /** Named only where more than one party sends. */
  sender?: string
  detail: string
  trouble?: string
  status?: number
  state: 'answered' | 'pending' | 'unobserved' | 'not-reached'
  /** On the first card of a redirect chain. */
  chain?: 'folded' | 'unfolded'
  /** A hop that led to it with no value to show for that, such as the call that made a server send it. */
  after?: number
}

export interface CardOptions extends LayoutOptions {
  /** The first hops of the chains to draw in full. */
  unfolded?: ReadonlySet<number>
  /** More hops may come, so none is missing yet. */
  running?: boolean
}

const FRONT_CHANNEL = new Set<Step['kind']>(['authorization', 'login', 'callback'])

export function cardFaces(analysis: Analysis, { unfolded, running, flow }: CardOptions): CardFace[] {
  const steps = stepsIn(analysis.model, flow)
  const standingOf = standings(analysis)
  const severalSend = steps.some(({ from }) => from !== steps[0]?.from)
  const names = new Map(analysis.model.parties.map((party) => [party.id, shortNameOf(party)]))

  const callers = lastCallsToSenders(steps)

  const faceOf = (first: Step, rest: Step[], chain?: CardFace['chain']): CardFace => {
    const all = [first, ...rest]
    const last = rest.at(-1) ?? first
    const caller = callers.get(first)
    const hops = all.map(({ index }) => index)
    const state = last.hop.pending ? 'pending' : all.every(({ hop }) => hop.unobserved) ? 'unobserved' : 'answered'
    return {
      id: `hop-${first.index}`,
      hops,
      party: first.to,
      number: last === first ? `${first.index + 1}` : `${first.index + 1}–${last.index + 1}`,
      title: titleOf(first),
      sender: severalSend ? names.get(first.from) : undefined,
      detail:
        state === 'unobserved' ? 'not observed' : last === first ? briefRequestLine(first) : `${all.length} requests`,
      trouble: all.map(troubleOf).findLast(Boolean),
      status: all.findLast(({ hop }) => hop.response)?.hop.response?.status || undefined,
      state,
      chain,
      after: caller && causes(caller, first) ? caller.index : first.probableToken?.issuedAt,
      ...standingOf(hops),
    }
  }

  const missing = running ? new Map<number, CardFace[]>() : missingCards(analysis)
  return chainsOf(steps).flatMap(([first, ...rest]) => {
    const faces =
      rest.length > 0 && unfolded?.has(first.index)
        ? [faceOf(first, [], 'unfolded'), ...rest.map((step) => faceOf(step, []))]
        : [faceOf(first, rest, rest.length > 0 ? 'folded' : undefined)]
    return [...faces, ...[first, ...rest].flatMap(({ index }) => missing.get(index) ?? [])]
  })
}

function lastCallsToSenders(steps: Step[]): Map<Step, Step | undefined> {
  const lastCallTo = new Map<string, Step>()
  const callers = new Map<Step, Step | undefined>()
  for (const step of steps) {
    callers.set(step, lastCallTo.get(step.from))
    lastCallTo.set(step.to, step)
  }
  return callers
}

function chainsOf(steps: Step[]): [Step, ...Step[]][] {
  const chains: [Step, ...Step[]][] = []
  for (const step of steps) {
    const before = chains.at(-1)?.at(-1)
    if (before && continues(before, step)) chains.at(-1)?.push(step)
    else chains.push([step])
  }
  return chains
}

function continues(before: Step, step: Step): boolean {
  if (before.hop.probe || step.hop.probe) return false
  if (FRONT_CHANNEL.has(step.kind)) {
    return FRONT_CHANNEL.has(before.kind) && step.signIn === before.signIn && step.flow === before.flow
  }
  const target = before.redirect
  return step.kind === before.kind && step.to === before.to && target !== undefined && target.href === step.url?.href
}

/** Keyed by the hop after which each is drawn: the last of its flow. */
function missingCards({ model, diagnoses }: Analysis): Map<number, CardFace[]> {
  const failed = new Set(diagnoses.map(({ symptom }) => model.steps[symptom]?.flow))
  const missing = new Map<number, CardFace[]>()
  for (const [flow, hops] of model.flows.entries()) {
    const steps = hops.flatMap((hop) => model.steps[hop] ?? []).filter(({ hop }) => !hop.probe)
    const last = steps.at(-1)
    const stopped = failed.has(flow) || model.trace.context.stop !== undefined
    const cards = [unobservedRedemption(model, steps), stopped ? unreachedCall(steps) : undefined]
    if (last)
      missing.set(
        last.index,
        cards.filter((card) => card !== undefined),
      )
  }
  return missing
}

/** A browser's capture cannot hold the request in which a back end redeems the code. */
function unobservedRedemption(model: Model, steps: Step[]): CardFace | undefined {
  if (!model.trace.context.capture?.fromBrowser) return undefined
  const request = steps.findLast(({ kind }) => kind === 'authorization')
  const signIn = request?.signIn
  if (!request || !signIn?.response?.has('code') || signIn.redeemedAt.length > 0) return undefined
  return missingCard(request, 'Redeem code', 'unobserved', signIn.responseAt)
}

function unreachedCall(steps: Step[]): CardFace | undefined {
  const challenge = steps.find(({ kind }) => kind === 'challenge')
  if (!challenge || steps.some(({ kind, to }) => kind === 'resource' && to === challenge.to)) return undefined
  const lastTry = steps.findLast(
    ({ from, kind }) => FRONT_CHANNEL.has(kind) || (from === challenge.from && kind !== 'jwks'),
  )
  return missingCard(challenge, 'Call the API', 'not-reached', lastTry?.index)
}

function missingCard(like: Step, title: string, state: 'unobserved' | 'not-reached', after?: number): CardFace {
  const detail = state === 'unobserved' ? 'not observed' : 'not reached'
  return { id: `${state}-${like.index}`, hops: [], party: like.to, number: '', title, detail, state, after }
}
