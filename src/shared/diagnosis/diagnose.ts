import type { Model } from '../analysis/model'
import type { Diagnosis, Finding, Outcome } from '../analysis/types'

export function diagnose(model: Model, findings: Finding[]): { outcome: Outcome; diagnoses: Diagnosis[] } {
  const steps = model.steps.filter((step) => !step.hop.probe && step.kind !== 'other')
  const stop = model.trace.context.stop
  const last = steps.at(-1)
  if (!last) return { outcome: stop ? 'failed' : 'empty', diagnoses: [] }
  if (!stop && (model.trace.context.origin === 'run' || last.ok || last.hop.pending)) {
    return { outcome: 'succeeded', diagnoses: [] }
  }
  const symptom = stop?.hop ?? last.index
  const cause = findings.findLast(
    (finding) => finding.verdict === 'fail' && finding.hop <= symptom && (!stop?.check || finding.check === stop.check),
  )
  const hop = cause?.origin ?? cause?.hop ?? symptom
  const diagnosis: Diagnosis = {
    cause: cause?.check ?? 'not-shown',
    hop,
    entry: model.trace.hops[hop]?.entry,
    symptom,
    path: [...new Set([hop, symptom])],
    title: 'The flow failed',
    summary: cause?.message ?? stop?.message ?? 'The last request failed.',
    evidence: cause?.evidence ?? [],
    mismatch: cause?.mismatch,
    fix: "Look for the reason in the server's log.",
    certainty: cause ? 'likely' : 'unknown',
  }
  return { outcome: stop?.reason === 'refused' ? 'refused' : 'failed', diagnoses: [diagnosis] }
}
