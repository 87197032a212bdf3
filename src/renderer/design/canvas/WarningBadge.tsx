import type { DesignWarning } from '../../../shared/federation/warnings/define-warning'
import { VerdictMark } from '../../ui/VerdictMark'

export function WarningBadge({ warnings }: { warnings: DesignWarning[] }) {
  if (warnings.length === 0) return null
  const reasons = warnings.map(({ title, message, spec }) => `${title}. ${message.replaceAll('`', '')} (${spec})`)
  return (
    <span className="warning-badge" title={reasons.join('\n\n')}>
      <VerdictMark verdict="warn" />
      {warnings.length}
    </span>
  )
}
