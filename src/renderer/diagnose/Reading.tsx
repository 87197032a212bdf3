import { useEffect } from 'react'
import { showTrace, useTrace } from '../state/traces'
import { Button } from '../ui/Button'
import { LoadingState } from '../ui/states'
import { stopComparing, stopReading, useDiagnose } from './store'

/** Shows an import's progress, and puts its trace on screen when it is done. */
export function Reading({ id, as, currentId }: { id: string; as: 'subject' | 'good'; currentId?: string }) {
  const open = useTrace(id)?.open
  useEffect(() => {
    if (open?.state !== 'done') return
    if (open.problem) return stopReading(open.problem)
    stopComparing()
    if (as === 'good' && currentId) useDiagnose.setState({ comparison: { goodId: id, badId: currentId } })
    else showTrace(open)
    useDiagnose.setState({ reading: undefined, pasted: '' })
  }, [open, id, as, currentId])

  return (
    <LoadingState
      label="Reading the capture…"
      fraction={open?.wait?.kind === 'progress' ? open.wait.fraction : undefined}
      actions={<Button onClick={() => stopReading()}>Cancel</Button>}
    />
  )
}
