import type { Model, SignIn, Step } from '../analysis/model'
import { Recovery } from './recovery'
import type { Stage, Symptom } from './rule'
import {
  clientIdOf,
  hasExpired,
  isApiCall,
  isFrontChannel,
  isMetadata,
  isSentToLogin,
  isTokenRequest,
  isUnreadable,
  originOf,
  redirectedFrom,
  statusOf,
  stepAt,
  wordsOf,
} from './steps'

const POLLING = ['authorization_pending', 'slow_down']
const NEEDS_THE_USER = ['login_required', 'interaction_required', 'consent_required', 'account_selection_required']
const NO_SUCH_ENDPOINT = [404, 405]
/** Sign-ins of one client that follow each other this fast, with no working call between them, are a loop. */
const LOOP = { signIns: 3, seconds: 30 }

/** The stages at which a step failed by itself, whatever came after. Empty if it did not. */
export function failedStages(step: Step): Stage[] {
  const { error, pending, unobserved, response } = step.hop
  const status = statusOf(step)
  if (isSentToLogin(step)) return ['delivery']
  if (pending || unobserved || (!error && !response) || step.kind === 'other') return []
  if (error) return error.kind === 'cancelled' || !step.url?.protocol.startsWith('http') ? [] : ['delivery']
  if (step.kind === 'preflight') return step.ok ? [] : ['delivery']
  if (isApiCall(step))
    return [401, 403, 431].includes(status) ||
      (status === 400 && step.sent.access && /too (large|long)/i.test(wordsOf(step))) ||
      (status === 400 && step.challenges.length)
      ? ['api']
      : []
  if (step.kind === 'callback' && !step.signIn?.response?.has('error'))
    return step.ok && !leadsToErrorPage(step) ? [] : ['callback']
  if (isFrontChannel(step) && step.ok) return wordsOf(step) ? ['authorization'] : []
  if (step.ok) {
    const needsJson = step.kind !== 'revocation'
    const noToken = isTokenRequest(step) && step.json && !step.issued && !step.idToken
    return step.redirect || (needsJson && isUnreadable(step)) || noToken ? ['delivery'] : []
  }
  const stages = refusedStages(step)
  if (NO_SUCH_ENDPOINT.includes(status)) return ['discovery', 'delivery', ...stages]
  return status === 429 || status >= 500 || !step.oauthError ? ['delivery', ...stages] : stages
}

/** Many apps report a failed callback by redirecting to a page of their own. */
function leadsToErrorPage({ redirect }: Step): boolean {
  const hasError = [...(redirect?.searchParams.keys() ?? [])].some((name) => /^(auth_?)?error/i.test(name))
  return (
    (hasError && !redirect?.searchParams.has('state')) ||
    /[/_-](error|failed|failure)\b/i.test(redirect?.pathname ?? '')
  )
}

function refusedStages(step: Step): Stage[] {
  if (isMetadata(step)) return ['discovery']
  if (isFrontChannel(step)) return ['authorization']
  if (step.kind === 'registration') return ['registration']
  return step.kind === 'pushed-authorization' || step.kind === 'device-authorization'
    ? ['token', 'authorization']
    : ['token']
}

/** Every failure that nothing made up for, and every place where a flow ended short, in the order of the trace. */
export function findSymptoms(model: Model, steps: Step[]): Symptom[] {
  const recovery = new Recovery(model, steps)
  const story = new Story(model, steps)
  const failures = steps.flatMap((step) => {
    const stages = failedStages(step)
    return stages.length === 0 || recovery.recovered(step) ? [] : (story.weigh(step, stages) ?? [])
  })
  return [...failures, ...story.loops(), ...story.looseEnds()].sort((a, b) => a.step.index - b.step.index)
}

interface FlowFacts {
  last: Step
  /** The last hop at which the flow moved beyond discovery, for better or worse. */
  beyondDiscovery: number
  firstToken?: Step
  lastToken?: Step

  challengedAt?: number
  discovers: boolean
}

/** What each flow got done, which decides whether a failed step is worth a diagnosis. */
class Story {
  readonly #model: Model
  readonly #steps: Step[]
  readonly #flows = new Map<number, FlowFacts>()
  readonly #firstSignedIn = new Map<string | undefined, number>()
  readonly #accepted = new Set<string>()
  readonly #workingFlows = new Set<number>()
  #signedOutAt = -1
  #lastIssuedAt = -1
  /** The last sign-in or token request that no challenge in its own flow called for. */
  #lastUnprompted = -1
  #lastProgress = -1

  constructor(model: Model, steps: Step[]) {
    this.#model = model
    this.#steps = steps
    for (const step of steps) {
      const flow = this.#flows.get(step.flow) ?? { last: step, beyondDiscovery: -1, discovers: false }
      this.#flows.set(step.flow, flow)
      if (!['jwks', 'other', 'preflight', 'client-metadata'].includes(step.kind)) flow.last = step
      if (isMetadata(step)) flow.discovers = true
      if (isTokenRequest(step) || isFrontChannel(step) || /-authorization$/.test(step.kind))
        flow.beyondDiscovery = step.index
      if (step.kind === 'challenge') flow.challengedAt ??= step.index
      if (flow.beyondDiscovery === step.index && flow.challengedAt === undefined) this.#lastUnprompted = step.index
      if (step.kind === 'registration' && !step.ok) flow.beyondDiscovery = step.index
      if (step.kind === 'revocation' || (step.params.has('id_token_hint') && !step.params.has('response_type')))
        this.#signedOutAt = step.index
      if (!step.ok) continue
      if (step.issued) this.#lastIssuedAt = step.index
      if (step.issued) [flow.firstToken, flow.lastToken] = [flow.firstToken ?? step, step]
      if (isApiCall(step) && step.sent.access) this.#accepted.add(`${step.sent.access.id} ${originOf(step)}`)
      if (step.signIn?.response?.has('code') && !this.#firstSignedIn.has(clientIdOf(step)))
        this.#firstSignedIn.set(clientIdOf(step), step.index)
      if (isApiCall(step) || isTokenRequest(step) || isFrontChannel(step)) {
        this.#workingFlows.add(step.flow)
        this.#lastProgress = step.index
      }
    }
  }

  weigh(step: Step, stages: Stage[]): Symptom | undefined {
    const flow = this.#flows.get(step.flow)
    const error = step.oauthError?.code ?? ''
    if (!flow || POLLING.includes(error)) return undefined
    if (step.kind === 'revocation' || step.kind === 'client-metadata') return undefined
    if (step.kind === 'jwks') return step.index > this.#lastProgress && !flow.lastToken ? { step, stages } : undefined
    if (isMetadata(step)) {
      const stalled = step === flow.last && step.index > this.#lastProgress && !flow.lastToken
      return stalled ? { step, stages: ['discovery', 'delivery'] } : undefined
    }
    if (isApiCall(step))
      return stages.includes('api') ? this.#weighRefusedCall(step, flow) : this.#unlessForeign(step, stages)
    if (isFrontChannel(step)) return this.#weighSignIn(step, stages, error)
    return { step, stages }
  }

  #weighSignIn(step: Step, stages: Stage[], error: string): Symptom | undefined {
    const { signIn } = step
    // The redirect and the callback carry the same error.
    if (signIn?.response?.has('error') && step.index > (signIn.responseAt ?? step.index)) return undefined
    if (step.kind === 'login' && (signIn?.responseAt ?? -1) > step.index) return undefined
    if (signIn?.params.get('prompt') === 'none' && NEEDS_THE_USER.includes(error)) {
      // Asking whether a visitor is signed in, and hearing no, is no failure.
      const wasSignedIn = (this.#firstSignedIn.get(clientIdOf(step)) ?? step.index) < step.index
      return {
        step,
        stages,
        tentative: !wasSignedIn || this.#followsSignOut(step) || this.#flows.get(step.flow)?.last.signIn !== signIn,
      }
    }
    return { step, stages }
  }

  #weighRefusedCall(step: Step, flow: FlowFacts): Symptom | undefined {
    const token = step.sent.access
    if (token) {
      const renewing = flow.beyondDiscovery > step.index
      // An expiry or a demand for step-up that the client acts on is a bump; what counts is how that ends.
      const stepsUp = step.oauthError?.code === 'insufficient_user_authentication'
      if (renewing && (stepsUp || hasExpired(token, step, this.#model))) return undefined
      // An API that took this token before and now says 403 is applying its own rules.
      const ownRules = statusOf(step) === 403 && !step.oauthError && this.#accepted.has(`${token.id} ${originOf(step)}`)
      return ownRules ? { step, stages: ['api'], tentative: true } : this.#unlessForeign(step, ['api'])
    }
    if (redirectedFrom(step, this.#steps.slice(Math.max(0, step.index - 20), step.index))?.sent.access)
      return { step, stages: ['api'] }
    if (this.#followsSignOut(step)) return undefined
    if (flow.firstToken && flow.firstToken.index < step.index) {
      return flow.beyondDiscovery > step.index ? undefined : { step, stages: ['api'] }
    }
    if (flow.beyondDiscovery > step.index) return undefined
    const unredeemed = this.#unredeemedIn(flow)
    if (unredeemed) return { step: unredeemed, stages: ['callback'] }
    if (flow.beyondDiscovery >= 0) return undefined
    // In a chain the client signs in at home before it returns to the server that it discovered.
    if (this.#lastUnprompted > step.index) return undefined
    const tentative = this.#lastUnprompted > (flow.challengedAt ?? step.index)
    return flow.discovers
      ? { step: flow.last, stages: ['discovery'], tentative }
      : this.#unlessForeign(flow.last, ['discovery', 'api'])
  }

  /** A capture also holds other programs' calls, with their own credentials and their own failures. */
  #unlessForeign(step: Step, stages: Stage[]): Symptom | undefined {
    const token = step.sent.access
    const ours =
      this.#workingFlows.has(step.flow) || token?.issuedAt !== undefined || token?.jwt || step.resource?.advertised
    return ours || this.#workingFlows.size === 0 ? { step, stages } : undefined
  }

  #followsSignOut({ index }: Step): boolean {
    return this.#signedOutAt < index && this.#signedOutAt > this.#lastIssuedAt
  }

  #unredeemedIn(flow: FlowFacts): Step | undefined {
    const step = stepAt(this.#model, flow.beyondDiscovery)
    return step && isFrontChannel(step) && step.signIn?.response?.has('code') && step.signIn.redeemedAt.length === 0
      ? step
      : undefined
  }

  loops(): Symptom[] {
    const runs = new Map<string, SignIn[]>()
    const lastCall = this.#steps.findLast((step) => step.ok && isApiCall(step) && !step.redirect)?.index ?? -1
    const startOf = (signIn: SignIn | undefined) => stepAt(this.#model, signIn?.requestAt)
    for (const signIn of this.#model.signIns) {
      const start = startOf(signIn)
      if (!start || start.hop.probe || start.index < lastCall || signIn.params.get('prompt') === 'none') continue
      const purpose = ['client_id', 'scope', 'resource', 'audience'].map((name) => signIn.params.get(name)).join()
      const run = runs.get(purpose) ?? []
      const before = startOf(run.at(-1))
      const follows =
        before && run.at(-1)?.response?.has('code') && start.hop.startedAt - before.hop.startedAt < LOOP.seconds * 1000
      if (follows) run.push(signIn)
      runs.set(purpose, follows ? run : [signIn])
    }
    return [...runs.values()].flatMap(([first, ...rest]): Symptom[] => {
      const redeemed = stepAt(this.#model, first?.redeemedAt[0])
      const step = redeemed ?? stepAt(this.#model, first?.hops.at(-1))
      if (!step?.ok || rest.length === 0) return []
      return [{ step, stages: [redeemed ? 'tokens' : 'callback'], tentative: rest.length + 1 < LOOP.signIns }]
    })
  }

  /** Flows whose last step worked, though they never reached an API. */
  looseEnds(): Symptom[] {
    return [...this.#flows.values()].flatMap(({ last: step, beyondDiscovery }): Symptom[] => {
      if (!step.ok || step.hop.pending) return []
      if (isTokenRequest(step)) return [{ step, stages: ['tokens'], tentative: true }]
      if (isMetadata(step) && beyondDiscovery < 0 && step.index > this.#lastProgress)
        return [{ step, stages: ['discovery'], tentative: true }]
      const unredeemed = isFrontChannel(step) && step.signIn?.response && step.signIn.redeemedAt.length === 0
      return unredeemed ? [{ step, stages: ['callback'], tentative: true }] : []
    })
  }
}
