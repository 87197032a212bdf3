import type { Model, Step, TokenPlace } from '../../analysis/model'
import { isAccepted, isRefused, stepIndex } from './traffic'
import { claim, isBlanked } from './values'

/** Two tokens with one issuer and one `jti` are the same token to a server that guards against replay. */
function identityOf(step: Step, place: TokenPlace): string | undefined {
  const token = step.sent[place]
  if (!token || isBlanked(token.value)) return undefined
  const jti = claim(token, 'jti')
  return jti === undefined ? token.id : `${claim(token, 'iss')} ${jti}`
}

/** Finds the latest earlier step that sent the same one-time value and, by `spends`, used it up. */
export function earlierUse(place: TokenPlace, spends: (step: Step) => boolean = isAccepted) {
  const uses = stepIndex((step) => (spends(step) ? identityOf(step, place) : undefined))
  return (step: Step, model: Model): Step | undefined => uses.before(model, identityOf(step, place), step)
}

/** A server may note a `jti` before it throttles or fails. A refusal has a cause of its own, which a resend shares. */
export function mayHaveSpent(step: Step): boolean {
  return (
    !isRefused(step) &&
    step.oauthError?.code !== 'use_dpop_nonce' &&
    step.hop.error?.kind !== 'dns' &&
    step.hop.error?.kind !== 'refused'
  )
}
