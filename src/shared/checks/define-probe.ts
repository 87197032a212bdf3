import type { Model, Step } from '../analysis/model'
import type { CheckInfo, Ruling } from './define'

/** A request that is wrong in one way, and the accepted request that it was varied from. */
export interface Trial {
  control: Step
  probe: Step
  /** What was wrong, as a noun phrase: "a grant with an altered signature". */
  change: string
}

/** The error codes that a refusal may have, and whether the specification says MUST or SHOULD of them. */
export interface Wording {
  codes: string[]
  otherwise: 'fail' | 'warn'
}

export const must = (...codes: string[]): Wording => ({ codes, otherwise: 'fail' })
export const should = (...codes: string[]): Wording => ({ codes, otherwise: 'warn' })

export interface ProbeCheck extends CheckInfo {
  refusal?: Wording
  /** Expiry is the one thing that it changes. In any other probe, an expired token spoils the pair. */
  letsExpire?: boolean
  /** For a probe that can be answered harmlessly, or whose rule is no MUST. Without it, acceptance fails. */
  whenAccepted?(trial: Trial, model: Model): Ruling
}

export function defineProbe(check: ProbeCheck): ProbeCheck {
  return check
}
