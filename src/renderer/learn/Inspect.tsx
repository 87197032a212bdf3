import { ScanSearch } from 'lucide-react'
import { useState } from 'react'
import { OpenTraceScreen } from '../trace/OpenTraceScreen'
import { Button } from '../ui/Button'
import { Dialog } from '../ui/Dialog'

/** Opens one side of an attack with the inspector and the verdicts, for which there is no room side by side. */
export function Inspect({ id, title, hop }: { id: string; title: string; hop: number }) {
  const [selected, setSelected] = useState<number>()
  return (
    <>
      <Button small icon={ScanSearch} onClick={() => setSelected(hop)}>
        Inspect
      </Button>
      {selected !== undefined && (
        <Dialog title={title} size="full" onClose={() => setSelected(undefined)}>
          <div className="lesson-stage">
            <OpenTraceScreen id={id} selected={selected} onSelect={setSelected} />
          </div>
        </Dialog>
      )}
    </>
  )
}
