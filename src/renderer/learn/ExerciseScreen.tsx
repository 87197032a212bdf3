import { Crosshair, Dices } from 'lucide-react'
import { useState } from 'react'
import type { Analysis } from '../../shared/analysis/types'
import { type Mark, markPick } from '../../shared/learn/exercise'
import { useCall } from '../state/use-call'
import { OpenTraceScreen } from '../trace/OpenTraceScreen'
import { Button } from '../ui/Button'
import { Notice, type Tone } from '../ui/states'
import { Pending } from './Pending'
import { ActivityBar, StopPresenting, usePresenting } from './presenting'
import { beginExercise } from './store'
import { useLabRun } from './use-lab-run'

const MARKS: Record<Mark, [Tone, string]> = {
  right: ['pass', 'Right: it began there'],
  symptom: ['warn', 'It showed there, but began earlier'],
  wrong: ['warn', 'Not that hop'],
}

export function ExerciseScreen({ seed }: { seed: string }) {
  const presenting = usePresenting()
  const { id, analysis, error } = useLabRun('learn.exercise', { seed })
  const [selected, setSelected] = useState(0)
  const [pick, setPick] = useState<number>()

  const choose = () => {
    setPick(selected)
    setSelected(analysis?.diagnoses[0]?.hop ?? selected)
  }
  const question = (
    <Notice
      tone="accent"
      title="Where did it go wrong?"
      actions={
        <Button variant="primary" icon={Crosshair} onClick={choose}>
          It began at hop {selected + 1}
        </Button>
      }
    >
      One thing in this run is wrong. Read the hops, and select the one where the wrong value first appears.
    </Notice>
  )
  return (
    <>
      <ActivityBar title={`Find the fault · seed ${seed}`} />
      {id && analysis ? (
        <OpenTraceScreen
          {...{ id, selected }}
          onSelect={setSelected}
          withholdVerdicts={pick === undefined}
          marks={pick === undefined ? undefined : { [pick]: 'Your pick' }}
          large={presenting}
          hopActions={() => <StopPresenting />}
          aside={pick === undefined ? question : <Solution {...{ seed, analysis, pick }} />}
        />
      ) : (
        <Pending error={error} />
      )}
    </>
  )
}

function Solution({ seed, analysis, pick }: { seed: string; analysis: Analysis; pick: number }) {
  const { result: fault, error } = useCall('learn.solution', { seed })
  const [tone, title] = MARKS[markPick(analysis, pick)]
  const another = (
    <Button small icon={Dices} onClick={() => beginExercise()}>
      Another one
    </Button>
  )
  return (
    <Notice tone={tone} title={title} actions={another}>
      {fault ? `${fault.title}. ${fault.description}` : error}
    </Notice>
  )
}
