import type { Model, Step } from '../../analysis/model'
import { splitScope } from '../../oauth'
import { stepIndex } from './traffic'

/** The parameters of the sign-in that this step began, unless they lie in a request object that cannot be seen. */
export function signInRequest(step: Step): URLSearchParams | undefined {
  const params = step.signIn?.requestAt === step.index ? step.signIn.params : undefined
  const hidden = params?.has('request') || (step.kind === 'authorization' && step.params.has('request_uri'))
  return hidden ? undefined : params
}

export function signInResponse(step: Step): URLSearchParams | undefined {
  return step.signIn?.responseAt === step.index ? step.signIn.response : undefined
}

export function responseTypes(params: URLSearchParams): string[] {
  return splitScope(params.get('response_type'))
}

export function isCodeRedemption(step: Step): boolean {
  return step.params.get('grant_type') === 'authorization_code'
}

/** The authorization request behind a response or a redeemed code, when the trace shows it. */
export function originalRequest(step: Step, model: Model): { params: URLSearchParams; at: number } | undefined {
  const at = step.signIn?.requestAt
  const request = at === undefined ? undefined : model.steps[at]
  const params = request && signInRequest(request)
  return params && at !== undefined ? { params, at } : undefined
}

export const registrations = stepIndex(({ kind, json, ok }) =>
  kind === 'registration' && ok && typeof json?.client_id === 'string' ? json.client_id : undefined,
)
