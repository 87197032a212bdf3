import type { Model, Step } from '../../analysis/model'
import { mediaType } from '../../http/headers'
import { fail, type Ruling, unknown, warn } from '../define'
import { quote } from '../wording'
import { hasResponseBody, isAccepted, statusOf, stepIndex } from './traffic'

/** The name in a metadata document, if the step brought one. */
export function documentName(step: Step): string | undefined {
  const name = step.json?.[step.kind === 'resource-metadata' ? 'resource' : 'issuer']
  return step.ok && typeof name === 'string' ? name : undefined
}

function isPage(step: Step): boolean {
  return mediaType(step.hop.response?.headers) === 'text/html'
}

export function unreadDocument(step: Step): Ruling | undefined {
  const unread = step.ok && !step.json && !isPage(step) && (!hasResponseBody(step) || statusOf(step) === 304)
  return unread ? unknown('The body of the response was not captured.') : undefined
}

/** A document that offers something in `payload` but names nobody matches no expected name, so it must be discarded. */
export function namelessDocument(step: Step, model: Model, member: string, payload: string): Ruling | undefined {
  const { ok, json } = step
  if (!ok || !json || !(member in json || payload in json)) return unreadDocument(step)
  const flaw =
    member in json ? `${quote(member)} in the metadata is not a string` : `The metadata has no ${quote(member)}`
  const tolerated = model.trace.context.origin !== 'run' && wentOn(step, model)
  return (tolerated ? warn : fail)(`${flaw}, so nothing shows whose it is.`)
}

/** Why a metadata fetch gave no document, as the end of a sentence about its URL. */
export function whyNoDocument(step: Step, member: string): string {
  if (!step.hop.response) return `gave no answer (${step.hop.error?.message ?? 'none was recorded'})`
  if (statusOf(step) !== 200) return `answered ${statusOf(step)}`
  if (step.json) return `gave JSON with no ${quote(member)}`
  return isPage(step) ? 'gave a web page, not JSON' : 'gave something other than a JSON object'
}

const hostKey = (step: Step) => `${step.kind} ${step.url?.origin}`
const nameKey = (step: Step) => step.expected && `${step.kind} ${step.expected.identifier}`

const documents = stepIndex((step) =>
  step.kind.endsWith('-metadata') && (documentName(step) !== undefined || unreadDocument(step))
    ? [hostKey(step), nameKey(step) ?? []].flat()
    : undefined,
)

/** Another location gave the document that this step looked for. */
export function hasFallback(step: Step, model: Model): boolean {
  return (documents.after(model, hostKey(step), step) ?? documents.first(model, nameKey(step))) !== undefined
}

const attempts = stepIndex((step) => (step.kind.endsWith('-metadata') ? hostKey(step) : undefined))

export function isLastAttempt(step: Step, model: Model): boolean {
  return attempts.after(model, hostKey(step), step) === undefined
}

const progress = stepIndex((step) => (step.issued && isAccepted(step) ? 'token' : undefined))

/** The client got a token later on, by whatever means. */
export function wentOn(step: Step, model: Model): boolean {
  return progress.after(model, 'token', step) !== undefined
}
