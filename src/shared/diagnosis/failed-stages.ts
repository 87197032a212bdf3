import type { Step } from '../analysis/model'
import type { Stage } from './rule'
import {
  isApiCall,
  isFrontChannel,
  isMetadata,
  isRefusedInBody,
  isSentToLogin,
  isTokenRequest,
  isUnreadable,
  overflowsHeader,
  statusOf,
  wordsOf,
} from './steps'

const NO_SUCH_ENDPOINT = [404, 405]

/** The stages at which a step failed by itself, whatever came after. Empty if it did not. */
export function failedStages(step: Step): Stage[] {
  const { error, response } = step.hop
  if (isSentToLogin(step) || isRefusedInBody(step)) return ['delivery']
  if (step.kind === 'other' || (!error && !response && !step.oauthError)) return []
  if (error && !step.oauthError)
    return error.kind === 'cancelled' || !step.url?.protocol.startsWith('http') ? [] : ['delivery']
  if (step.kind === 'preflight') return step.ok ? [] : ['delivery']
  if (isApiCall(step)) return refusesToken(step) ? ['api'] : []
  if (step.kind === 'callback' && !step.signIn?.response?.has('error'))
    return step.ok && !leadsToErrorPage(step) ? [] : ['callback']
  if (step.ok && isFrontChannel(step)) return wordsOf(step) ? ['authorization'] : []
  if (step.ok) return isUseless(step) ? ['delivery'] : []

  const status = statusOf(step)
  if (isFrontChannel(step) && step.signIn?.response) return ['authorization']
  if (NO_SUCH_ENDPOINT.includes(status)) return ['discovery', 'delivery', ...refusedStages(step)]
  return status === 429 || status >= 500 || !step.oauthError
    ? ['delivery', ...refusedStages(step)]
    : refusedStages(step)
}

/** An API's other errors are its own business. */
function refusesToken(step: Step): boolean {
  const status = statusOf(step)
  if (overflowsHeader(step)) return true
  if (status !== 400) return status === 401 || status === 403 || status === 431
  return step.challenges.length > 0 || /header.{0,20}too (large|long)/i.test(wordsOf(step))
}

/** Many apps report a failed callback by redirecting to a page of their own. */
function leadsToErrorPage({ redirect }: Step): boolean {
  const hasError = [...(redirect?.searchParams.keys() ?? [])].some((name) => /^(auth_?)?error/i.test(name))
  return (
    (hasError && !redirect?.searchParams.has('state')) ||
    /[/_-](error|failed|failure)\b/i.test(redirect?.pathname ?? '')
  )
}

function isUseless(step: Step): boolean {
  if (step.redirect || (isUnreadable(step) && step.kind !== 'revocation')) return true
  return isTokenRequest(step) && step.json !== undefined && !step.issued && !step.idToken
}

function refusedStages(step: Step): Stage[] {
  if (isMetadata(step)) return ['discovery']
  if (isFrontChannel(step)) return ['authorization']
  if (step.kind === 'registration') return ['registration']
  return step.kind.endsWith('-authorization') ? ['token', 'authorization'] : ['token']
}
