import type { Model, Step } from '../analysis/model'
import type { Diagnosis, Finding } from '../analysis/types'
import type { Topic } from './topics'

/** Where in a flow things went wrong. A symptom can belong to more than one. */
export type Stage =
  | 'delivery' // no answer, or not the kind of answer that the endpoint gives
  | 'discovery' // the client never got as far as a working endpoint
  | 'registration'
  | 'authorization' // the server refused the sign-in
  | 'callback' // the client did not accept the authorization response
  | 'token' // a back-channel endpoint refused the request
  | 'tokens' // the client got tokens and did not go on
  | 'api'

export interface Symptom {
  step: Step
  stages: Stage[]
  /** It may be only the end of the capture, so it counts just when a rule explains it. */
  tentative?: boolean
  /** In a loop: how many times the client went round. */
  repeats?: number
}

/** All that a rule may look at. */
export interface Inquiry extends Symptom {
  model: Model
  /** Every step before the symptom, and every step after it, of any flow. */
  earlier: Step[]
  later: Step[]
  /** The steps of the symptom's own flow and hosts, up to and including it. */
  trail: Step[]
  /** The findings that are not a pass. */
  findings: Finding[]
  /** The OAuth error code, and whatever else the server said in words. */
  error?: string
  said: string
}

export type Cause = Pick<
  Diagnosis,
  'hop' | 'title' | 'summary' | 'mismatch' | 'fix' | 'spec' | 'nextSteps' | 'remedy'
> & {
  evidence?: string[]
  /** `proven`: a correct server or client had to fail on this. `possible` is reported only as a suspect. */
  certainty: 'proven' | 'likely' | 'possible'
  /** Narrows the rule's own list. */
  about?: Topic[]
}

export interface Rule {
  id: string
  /** For a rule that stands on a check: the headline of that check's failure. */
  title?: string
  on: Stage[]
  /** What the server's error would speak of, if this were the cause. */
  about: Topic[]
  find(inquiry: Inquiry): Cause | undefined
}

export function defineRule(rule: Rule): Rule {
  return rule
}
