import type { Model, Step } from '../analysis/model'
import type { Diagnosis, Finding } from '../analysis/types'
import { checkById } from '../checks/catalogue'
import { traffic } from '../checks/evidence/traffic'
import type { Stop } from '../trace/types'
import { exhibits } from './exhibits'
import { firstOfItsKind, pathBetween } from './lineage'
import { notShown } from './not-shown'
import type { Cause, Inquiry, Rule, Symptom } from './rule'
import { RULES } from './rules/catalogue'
import { causeOfFinding } from './rules/from-check'
import { isFrontChannel, originOf, wordsOf } from './steps'
import { errorAllows, speaksOf, topicsIn } from './topics'
import { explainVendorError, type VendorError } from './vendors/explain-vendor-error'
import { capitalised, exchangeLine, quote } from './wording'

const WEIGHT = { proven: 6, likely: 4, possible: 1 }
/** The server's words make a cause outrank a surer one on another topic, and a known error outranks a guess. */
const NAMED_BY_SERVER = 3
const KNOWN_ERROR = 4.5
/** In characters. It bounds the cost of reading a hostile description. */
const LONGEST_REASON = 2000

/** The best account of one symptom. Undefined only where the symptom is tentative and nothing explains it. */
export function explain(symptom: Symptom, model: Model, findings: Finding[]): Diagnosis | undefined {
  const inquiry = inquire(symptom, model, findings)
  const vendor = explainVendorError(`${inquiry.error ?? ''} ${inquiry.said}`)
  let best: { id: string; cause: Cause; weight: number } | undefined
  for (const rule of RULES) {
    const cause = rule.on.some((stage) => symptom.stages.includes(stage)) ? rule.find(inquiry) : undefined
    const weight = cause ? weigh(rule, cause, inquiry) : 0
    if (cause && weight > (best?.weight ?? 0)) best = { id: rule.id, cause: { about: rule.about, ...cause }, weight }
  }
  if (vendor && !symptom.tentative && (best?.weight ?? 0) < KNOWN_ERROR) {
    const summary = `${vendor.vendor} gives the reason. ${vendor.meaning}`
    const cause = { ...notShown(inquiry), title: vendor.title, summary, fix: vendor.fix, nextSteps: [vendor.log] }
    return assemble('vendor-error', { ...cause, certainty: 'likely' }, symptom.step, model, vendor)
  }
  if (best) {
    const { hop, about = [], evidence = [] } = best.cause
    const shown = exhibits(inquiry, hop, about.slice(0, about[0] === 'client' ? 2 : 1))
    // A call that lacks a token which the client holds is not the first challenge over again.
    const isDiscovery = model.steps[hop]?.kind !== 'challenge' || symptom.stages.includes('discovery')
    const began = isDiscovery && model.trace.context.origin === 'capture' ? firstOfItsKind(model, hop) : hop
    const cause = { ...best.cause, hop: began, evidence: [...evidence, ...shown] }
    if (symptom.step.probableToken && cause.certainty === 'proven') {
      cause.certainty = 'likely'
      cause.evidence.push('The exporter removed `Authorization`; the token is taken to be the latest one issued.')
    }
    return assemble(
      best.id,
      best.weight > WEIGHT.possible ? cause : asSuspect(cause, inquiry),
      symptom.step,
      model,
      vendor,
    )
  }
  return symptom.tentative ? undefined : assemble('not-shown', notShown(inquiry), symptom.step, model)
}

/** A check stopped our client, so that check's finding is the cause. */
export function explainRefusal(stop: Stop, model: Model, findings: Finding[]): Diagnosis | undefined {
  const failed = findings.filter(({ check, verdict }) => check === stop.check && verdict === 'fail')
  const finding = failed.find(({ hop }) => hop === stop.hop) ?? failed.at(-1)
  const step = finding && model.steps[finding.hop]
  if (!step) return undefined
  const rule = RULES.find(({ id }) => id === finding.check)
  const title = rule?.title ?? `Not met: ${checkById(finding.check)?.title ?? finding.check}`
  const cause =
    rule?.find(inquire({ step, stages: rule.on }, model, [finding])) ?? causeOfFinding(finding, title, 'proven')
  return assemble(finding.check, { ...cause, certainty: 'proven' }, step, model)
}

function inquire(symptom: Symptom, model: Model, findings: Finding[]): Inquiry {
  const { step } = symptom
  const steps = traffic(model)
  const upTo = steps.slice(0, step.index + 1)
  const hosts = new Set(upTo.filter(({ flow }) => flow === step.flow).map(originOf))
  return {
    ...symptom,
    model,
    findings,
    earlier: upTo.slice(0, -1),
    later: steps.slice(step.index + 1),
    trail: upTo.filter((other) => hosts.has(originOf(other))),
    error: step.oauthError?.code,
    said: wordsOf(step).slice(0, LONGEST_REASON),
  }
}

function weigh(rule: Rule, cause: Cause, { step, stages, error, said, tentative }: Inquiry): number {
  const about = cause.about ?? rule.about
  const named = speaksOf(said, about)
  // Some servers use the codes about the client for much else, and say so in words.
  const allowed = errorAllows(error, about) || (named && error?.endsWith('_client'))
  if (!allowed || (tentative && cause.certainty === 'possible')) return 0
  // At sign-in this code is the user's or the policy's no, unless the server says otherwise.
  if (error === 'access_denied' && isFrontChannel(step) && !named) return 0
  if (named) return WEIGHT[cause.certainty] + NAMED_BY_SERVER
  // A server that finds fault with the grant has accepted the client, as a rule.
  const clientPassed =
    error === 'invalid_grant' && about[0] === 'client' && step.params.get('grant_type') !== 'client_credentials'
  const saysOtherwise = !stages.includes('discovery') && topicsIn(said).some((topic) => topic !== 'request')
  if (cause.certainty === 'proven') return clientPassed ? WEIGHT.possible + 1 : WEIGHT.proven
  return clientPassed || saysOtherwise ? WEIGHT.possible : WEIGHT[cause.certainty]
}

/** A guess is offered as one: the diagnosis says that the cause is not shown, and what else to check. */
function asSuspect(cause: Cause, inquiry: Inquiry): Account {
  const { fix, nextSteps = [] } = notShown(inquiry)
  const summary = `The traffic does not prove the cause, but there is a suspect. ${capitalised(cause.summary)}`
  return { ...cause, summary, nextSteps: [fix, ...nextSteps], certainty: 'unknown' }
}

type Account = Omit<Cause, 'certainty'> & { certainty: Cause['certainty'] | 'unknown' }

function assemble(id: string, account: Account, step: Step, model: Model, vendor?: VendorError): Diagnosis {
  const { about: _, certainty, evidence = [], ...rest } = account
  const values = (account.mismatch ?? []).map(({ label, value }) => `${label}: ${value ? quote(value) : 'none'}`)
  return {
    cause: id,
    ...rest,
    summary: capitalised(account.summary),
    entry: model.trace.hops[account.hop]?.entry,
    symptom: step.index,
    path: pathBetween(model, account.hop, step.index),
    evidence: [...new Set([...values, ...evidence.map(capitalised), exchangeLine(step)])],
    certainty: certainty === 'possible' ? 'likely' : certainty,
    vendorNote: vendor && `${vendor.vendor}: ${vendor.meaning} ${vendor.fix}`,
  }
}
