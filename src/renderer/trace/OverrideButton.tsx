import { ShieldOff } from 'lucide-react'
import { checkById } from '../../shared/checks/catalogue'
import { GATE } from '../../shared/checks/gates'
import { parseUrl } from '../../shared/http/url'
import type { Trace } from '../../shared/trace/types'
import { Button } from '../ui/Button'
import { Text } from '../ui/Text'
import { Tooltip } from '../ui/Tooltip'

export interface Exception {
  overrides?: string[]
  allowHosts?: string[]
}

/** Offered only when a check stopped our own client. */
export function OverrideButton({ trace, onOverride }: { trace: Trace; onOverride(exception: Exception): void }) {
  const { reason, check, hop: index = -1 } = trace.context.stop ?? {}
  const hop = trace.hops[index]
  if (reason !== 'refused' || !check || hop?.address?.class === 'link-local') return null
  const host = check === GATE.addressPolicy ? parseUrl(hop?.request.url)?.hostname : undefined
  return (
    <Tooltip content={<Text>{`For one run only. ${checkById(check)?.why ?? ''}`}</Text>}>
      <Button
        small
        variant="danger"
        icon={ShieldOff}
        style={{ maxWidth: '100%' }}
        onClick={() => onOverride(host ? { allowHosts: [host] } : { overrides: [check] })}
      >
        <span className="truncate">{host ? `Allow ${host} and run` : 'Override and run again'}</span>
      </Button>
    </Tooltip>
  )
}
