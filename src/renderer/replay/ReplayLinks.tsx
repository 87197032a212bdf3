import { Redo2, Undo2 } from 'lucide-react'
import { showTrace, useTrace } from '../state/traces'
import { Button } from '../ui/Button'
import { useOriginals } from './replays'

/** Leads from a replay back to its original, and from an original to its latest replay. */
export function ReplayLinks({ traceId }: { traceId: string }) {
  const originals = useOriginals()
  const original = useTrace(originals[traceId])?.open
  const replay = useTrace(Object.keys(originals).findLast((id) => originals[id] === traceId))?.open
  if (!original && !replay) return null
  return (
    <div className="row">
      {original && (
        <Button small icon={Undo2} onClick={() => showTrace(original, { keepPrevious: true })}>
          Show the original
        </Button>
      )}
      {replay && (
        <Button small icon={Redo2} onClick={() => showTrace(replay, { keepPrevious: true })}>
          Show the replay
        </Button>
      )}
    </div>
  )
}
