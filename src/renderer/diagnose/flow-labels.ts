import type { Analysis } from '../../shared/analysis/types'
import { countOf } from '../ui/wording'

/** Tells interleaved flows apart by how they ended, whom they spoke to, and as which client. */
export function flowLabels({ model, diagnoses }: Analysis): string[] {
  return model.flows.map((hops, flow) => {
    const steps = hops.flatMap((hop) => model.steps[hop] ?? [])
    const failed = diagnoses.some(({ symptom }) => model.steps[symptom]?.flow === flow)
    const host = (steps.find(({ server, resource }) => server ?? resource) ?? steps[0])?.url?.host
    const client = steps.map(({ client, params }) => client?.id ?? params.get('client_id')).find(Boolean)
    const parts = [`Flow ${flow + 1}`, failed && 'failed', host, client, countOf(hops.length, 'hop')]
    return parts.filter(Boolean).join(' · ')
  })
}
