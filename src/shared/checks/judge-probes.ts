import type { Model, Step } from '../analysis/model'
import type { Finding } from '../analysis/types'
import { withoutQuery } from '../http/url'
import { checkById, probeById } from './catalogue'
import { fail, guarded, pass, type Ruling, unknown } from './define'
import type { ProbeCheck, Trial } from './define-probe'
import { accepted } from './evidence/acceptance'
import { isExpired } from './evidence/time'
import { isAskedToRetry, statusOf } from './evidence/traffic'
import { errorCode } from './probes/error-code'
import { quote, quoteAll } from './wording'

/** What a redirect to the client says, if this step was answered with one. */
function deliveredTo(step: Step, redirectUri: string | null | undefined): URLSearchParams | undefined {
  const { redirect } = step
  if (!redirect || !redirectUri || withoutQuery(redirect.href) !== withoutQuery(redirectUri)) return undefined
  return new URLSearchParams(`${redirect.search}&${redirect.hash.slice(1)}`)
}

function answerOf(step: Step): string {
  const { response, error } = step.hop
  return response
    ? `${response.status}${step.oauthError ? ` ${quote(step.oauthError.code)}` : ''}`
    : (error?.message ?? 'no answer')
}

function isFrontChannel(step: Step): boolean {
  return step.hop.request.method === 'GET' && step.params.has('client_id') && !step.sent.access
}

/** An authorization request counts as taken if it is not refused outright: the user need not be signed in. */
function isTaken(step: Step): boolean {
  const status = statusOf(step) ?? 0
  if (isFrontChannel(step)) return status >= 200 && status < 400
  return step.ok && status < 300 && (step.kind !== 'introspection' || step.json?.active === true)
}

type Outcome = 'accepted' | 'refused' | Ruling

/** A page proves nothing, since it may be an error or a sign-in form. A redirect to the client does. */
function frontChannelOutcome({ control, probe, change }: Trial): Outcome {
  const [sent, usual] = [probe, control].map((step) => step.params.get('redirect_uri'))
  if (sent !== usual && deliveredTo(probe, sent)) return 'accepted'
  const clientUri = usual ?? control.redirect?.href
  const [answer, usualAnswer] = [deliveredTo(probe, clientUri), deliveredTo(control, clientUri)]
  const isResponse = ['code', 'error'].some((name) => answer?.has(name))
  if (isResponse && sent === usual)
    return answer?.has('code') || answer?.get('error') === usualAnswer?.get('error') ? 'accepted' : 'refused'
  return isResponse
    ? 'refused'
    : unknown(`The server answered ${change} with a page of its own, which may or may not be a refusal.`)
}

function outcomeOf(trial: Trial, check: ProbeCheck): Outcome {
  const { probe, change } = trial
  const status = statusOf(probe) ?? 500
  const code = probe.oauthError?.code ?? ''
  if (status >= 500 || isAskedToRetry(probe))
    return unknown(`The server neither took nor refused ${change}: ${answerOf(probe)}`)
  if (status < 400 && isFrontChannel(probe)) return frontChannelOutcome(trial)
  if (isTaken(probe)) return 'accepted'
  if (probe.redirect) return unknown(`The server answered ${change} with a redirect.`)
  // A second client's refusal counts only if the server knew that client and let it use this grant type.
  const aboutClient = probe.client?.id !== trial.control.client?.id && (status === 401 || code.endsWith('_client'))
  const otherCause = aboutClient || code === 'insufficient_scope' || code === 'unsupported_grant_type'
  return otherCause && check.refusal && (status === 401 || !check.refusal.codes.includes(code))
    ? unknown(`The server refused ${change}, but its answer, ${answerOf(probe)}, points to another cause.`)
    : 'refused'
}

function judgeWording({ probe, change }: Trial, { refusal }: ProbeCheck): Ruling | undefined {
  if (!refusal) return undefined
  const code = probe.oauthError?.code
  if (code && refusal.codes.includes(code)) return pass(`The refusal of ${change} says ${quote(code)}.`)
  return {
    verdict: refusal.otherwise,
    message: `The refusal of ${change} ${code ? `says ${quote(code)}` : 'has no error code'}, where ${quoteAll(refusal.codes.slice(0, 1))} is due.`,
  }
}

function judgeTrial(trial: Trial, check: ProbeCheck, model: Model): Finding[] {
  const { control, probe, change } = trial
  const evidence = [`The control, hop ${control.index + 1}, was answered with ${answerOf(control)}.`]
  const finding = (id: string, ruling: Ruling | undefined) =>
    ruling ? [{ check: id, hop: probe.index, spec: check.spec, evidence, ...ruling }] : []
  if (!isTaken(control)) return finding(check.id, unknown('The control was not accepted either, so nothing follows.'))
  const outcome = outcomeOf(trial, check)
  if (outcome === 'accepted')
    return finding(
      check.id,
      guarded(() => check.whenAccepted?.(trial, model) ?? fail(accepted(trial))),
    )
  if (outcome !== 'refused') return finding(check.id, outcome)
  const { access, assertion, subject } = probe.sent
  if (!check.letsExpire && [access, assertion, subject].some((token) => token && isExpired(token, probe, model))) {
    return finding(
      check.id,
      unknown(`The server refused ${change}, but its token had expired on the way, which is cause enough.`),
    )
  }
  const refusal = probe.kind === 'introspection' && probe.ok ? '`active: false`' : answerOf(probe)
  return [
    ...finding(check.id, pass(`The server refused ${change}: ${refusal}.`)),
    ...finding(errorCode.id, judgeWording(trial, check)),
  ]
}

/** A request that had to be sent again with a DPoP nonce counts by its last try. */
function isLastTry(step: Step, next: Step | undefined): boolean {
  return (
    step.oauthError?.code !== 'use_dpop_nonce' || JSON.stringify(step.hop.probe) !== JSON.stringify(next?.hop.probe)
  )
}

/** Pairs each probe with the latest control before it. The verdicts rest on the recorded answers alone. */
export function judgeProbes(model: Model): Finding[] {
  const tagged = model.steps.filter(({ hop }) => hop.probe && !hop.pending && hop.error?.kind !== 'cancelled')
  const findings: Finding[] = []
  let control: Step | undefined
  for (const [at, step] of tagged.entries()) {
    const { check: id = '', role, change = 'the probe' } = step.hop.probe ?? {}
    const check = probeById(id)
    if (role === 'control') control = step
    if (role === 'probe' && check && control && isLastTry(step, tagged[at + 1]))
      findings.push(...judgeTrial({ control, probe: step, change }, check, model))
  }
  for (const { check, hop, reason } of model.trace.context.skippedProbes ?? []) {
    const spec = checkById(check)?.spec
    if (spec && model.steps[hop]) findings.push({ check, hop, spec, ...unknown(reason) })
  }
  return findings
}
