import type { Analysis } from '../../shared/analysis/types'

const REPORT_VERSION = 1

/** What `--json` prints. Scripts are written against these keys: add to them, never change them. */
export function toJsonReport({ model, outcome, findings, diagnoses }: Analysis) {
  const { stop, capture, overrides } = model.trace.context
  return {
    version: REPORT_VERSION,
    // The four values of `outcome` are fixed, and `succeeded` there means that no failure was seen.
    outcome: outcome === 'inconclusive' ? 'succeeded' : outcome,
    inconclusive: outcome === 'inconclusive' || undefined,
    hops: model.steps.map(({ index, kind, title, flow, oauthError, hop }) => ({
      index,
      entry: hop.entry,
      source: hop.source,
      kind,
      title,
      flow,
      sender: hop.sender,
      method: hop.request.method,
      url: hop.request.url,
      status: hop.response?.status ?? 0,
      durationMs: hop.durationMs,
      oauthError,
      error: hop.error,
    })),
    findings,
    diagnoses,
    stop,
    overrides,
    capture,
  }
}
