import type { Step } from '../analysis/model'
import type { LabelledValue } from '../analysis/types'
import { quote } from '../checks/wording'
import { withoutQuery } from '../http/url'

export { duration, instant, quote, quoteAll } from '../checks/wording'

export const INCONCLUSIVE_ADVICE =
  'No failure shows here, but no sign-in, token request or call is seen to go through either. Add the answers, or the requests that follow.'

/** People count hops from 1. */
export function hopName(at: Step | number): string {
  return `hop ${(typeof at === 'number' ? at : at.index) + 1}`
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1)
}

export function pair(
  foundLabel: string,
  found: string,
  wantedLabel: string,
  wanted: string,
): [LabelledValue, LabelledValue] {
  return [
    { label: foundLabel, value: found },
    { label: wantedLabel, value: wanted },
  ]
}

/** One line of evidence: what a hop asked and what came back. */
export function exchangeLine(step: Step): string {
  const { request, response, error } = step.hop
  const asked = `${capitalised(hopName(step))}: ${quote(`${request.method} ${withoutQuery(request.url)}`)}`
  if (error) return `${asked} failed${error.code ? ` with ${quote(error.code)}` : ''}.`
  const { code, description } = step.oauthError ?? {}
  if (!response && !code) return `${asked} has no recorded answer.`
  const verb = response ? `answered ${response.status}` : 'carries'
  return `${asked} ${verb}${code ? ` ${quote(code)}` : ''}${description ? `: ${quote(description)}` : ''}.`
}
