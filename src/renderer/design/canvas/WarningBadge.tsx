import type { ReactElement } from 'react'
import type { DesignWarning } from '../../../shared/federation/warnings/define-warning'
import { Text } from '../../ui/Text'
import { Tooltip } from '../../ui/Tooltip'
import { VerdictMark } from '../../ui/VerdictMark'

const MOST_SHOWN = 3

export function WarningBadge({ warnings }: { warnings: DesignWarning[] }) {
  if (warnings.length === 0) return null
  return (
    <span className="warning-badge">
      <VerdictMark verdict="warn" />
      {warnings.length}
    </span>
  )
}

/** Gives each warning's reason and citation when the child is under the pointer or has the focus. */
export function WarningTip({ warnings, children }: { warnings: DesignWarning[]; children: ReactElement }) {
  if (warnings.length === 0) return children
  const reasons = (
    <div className="stack">
      {warnings.slice(0, MOST_SHOWN).map(({ title, message, spec }) => (
        <p key={message}>
          <strong>{title}.</strong> <Text>{message}</Text> ({spec})
        </p>
      ))}
      {warnings.length > MOST_SHOWN && <p>And {warnings.length - MOST_SHOWN} more.</p>}
    </div>
  )
  return <Tooltip content={reasons}>{children}</Tooltip>
}
