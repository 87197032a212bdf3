import type { Analysis } from '../../shared/analysis/types'
import { countOf } from '../ui/wording'

export interface FlowChoice {
  label: string
  /** Its cause if it failed, else its start. */
  hop: number
}

/** Tells interleaved flows apart by how they ended, whom they spoke to, and as which client. */
export function flowChoices({ model, diagnoses }: Analysis): FlowChoice[] {
  return model.flows.map((hops, flow) => {
    const steps = hops.flatMap((hop) => model.steps[hop] ?? [])
    const diagnosis = diagnoses.find(({ symptom }) => model.steps[symptom]?.flow === flow)
    const host = (steps.find(({ server, resource }) => server ?? resource) ?? steps[0])?.url?.host
    const client = steps.map(({ client, params }) => client?.id ?? params.get('client_id')).find(Boolean)
    const parts = [
      `Flow ${flow + 1} of ${model.flows.length}`,
      diagnosis && 'failed',
      host,
      client,
      countOf(hops.length, 'hop'),
    ]
    return { label: parts.filter(Boolean).join(' · '), hop: diagnosis?.hop ?? hops[0] ?? 0 }
  })
}
