import { Radio, Square } from 'lucide-react'
import type { OpenTrace } from '../../shared/api/traces'
import { cancelTrace } from '../trace/WaitCard'
import { Button } from '../ui/Button'

/** In place of Run's controls while `hopscope lab` shows the requests of other programs. */
export function LabTrafficBar({ open }: { open: OpenTrace }) {
  const live = open.state === 'running'
  return (
    <>
      <Radio aria-hidden />
      <strong className="truncate">{open.trace.title}</strong>
      <span className="muted truncate spacer">
        {live ? 'Requests from your programs, as they arrive' : 'Ended. The next request starts a new trace.'}
      </span>
      <Button icon={Square} disabled={!live} onClick={() => cancelTrace(open.id)}>
        End this trace
      </Button>
    </>
  )
}
