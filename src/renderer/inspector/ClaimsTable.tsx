import type { Step } from '../../shared/analysis/model'
import { useScreen } from '../trace/screen-context'
import { formatRelative } from '../ui/wording'
import { claimsAcross, tokenTitle } from './hop-parts'
import { isTime, Section, useHighlight, Value } from './parts'
import { Term } from './Term'

/** What an exchange did to each claim. Those that are new in every token are left to the Tokens tab. */
export function ClaimsTable({ step }: { step: Step }) {
  const { analysis, highlight } = useScreen()
  const highlighted = useHighlight()
  const across = claimsAcross(step)
  if (!across) return null
  const blamed = analysis.diagnoses.filter(({ hop }) => hop === step.index).map(({ mismatch }) => mismatch?.[0].value)
  const cell = (claim: string, value: unknown) => {
    if (value === undefined) return <span className="muted">–</span>
    return <Value value={isTime(claim, value) ? formatRelative(value, step.time) : value} />
  }
  return (
    <Section title="Claims, before and after">
      <table className="table claims">
        <thead>
          <tr>
            <th>Claim</th>
            <th>{tokenTitle(across.before)}</th>
            <th>{tokenTitle(across.after)}</th>
          </tr>
        </thead>
        <tbody>
          {across.changes
            .filter(({ claim, change }) => change !== 'renewed' || claim === highlight)
            .map(({ claim, before, after, change }) => (
              <tr key={claim} data-change={change} {...highlighted(claim)}>
                <th scope="row">
                  <Term kind="claim" name={claim} />
                </th>
                <td>{cell(claim, before)}</td>
                <td>
                  <span className="claim-change">{change}</span>
                  {change !== 'kept' && after !== undefined && blamed.includes(String(after)) ? (
                    <mark>{cell(claim, after)}</mark>
                  ) : (
                    cell(claim, after)
                  )}
                </td>
              </tr>
            ))}
        </tbody>
      </table>
    </Section>
  )
}
