import { ShieldQuestion } from 'lucide-react'
import { useState } from 'react'
import type { RunSource } from '../../shared/api/runs'

import { Button } from '../ui/Button'
import { ProbePanel } from './ProbePanel'

interface ProbeButtonProps {
  source: RunSource
  /** The run on screen: one that succeeded, or the probes of one. */
  traceId?: string
  disabled: boolean
}

export function ProbeButton({ source, traceId, disabled }: ProbeButtonProps) {
  const [isOpen, setOpen] = useState(false)
  return (
    <>
      <Button
        icon={ShieldQuestion}
        disabled={disabled && !isOpen}
        title="Test whether the servers refuse what they must"
        onClick={() => setOpen(true)}
      >
        Probe
      </Button>
      {isOpen && <ProbePanel source={source} traceId={traceId} onClose={() => setOpen(false)} />}
    </>
  )
}
