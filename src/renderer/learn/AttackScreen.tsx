import { ShieldCheck, ShieldOff } from 'lucide-react'
import { useState } from 'react'
import type { Analysis } from '../../shared/analysis/types'
import { type AttackOutcome, type AttackSummary, judgeAttack } from '../../shared/learn/attack'
import type { ViewName } from '../graph/Stage'
import { OpenTraceScreen } from '../trace/OpenTraceScreen'
import { Text } from '../ui/Text'
import { Inspect } from './Inspect'
import { Pending } from './Pending'
import { ActivityBar, Pager, usePresenting } from './presenting'
import { type LabRun, useLabRun } from './use-lab-run'

/** The hops worth a click: pages, redirects and key fetches go by with the hop that they belong to. */
function beatsOf(attack: AttackSummary, analysis: Analysis | undefined): number[] {
  if (!analysis) return []
  const { steps, trace } = analysis.model
  const decisive = judgeAttack(attack, trace).hop
  const beats = steps.filter(({ index, kind }) => index === decisive || (kind !== 'jwks' && kind !== 'login'))
  // The last click also shows what its hop set off, such as the API's fetch of the keys.
  return beats.map(({ index }, place) => (place === beats.length - 1 ? steps.length - 1 : index))
}

export function AttackScreen({ attack }: { attack: AttackSummary }) {
  const presenting = usePresenting()
  const runs = [
    useLabRun('learn.attack', { id: attack.id, defended: false }),
    useLabRun('learn.attack', { id: attack.id, defended: true }),
  ]
  const beats = runs.map(({ analysis }) => beatsOf(attack, analysis))
  const count = Math.max(1, ...beats.map(({ length }) => length))
  const [stepped, setStepped] = useState<number>()
  const at = stepped ?? (presenting ? 0 : count - 1)
  const [view, setView] = useState<ViewName>('sequence')

  return (
    <div className="attack" data-presenting={presenting}>
      <ActivityBar title={attack.title} />
      <header className="attack-story">
        <p>
          <Text>{attack.story}</Text>
        </p>
        <Pager at={at} count={count} onMove={setStepped} />
      </header>
      {runs.map((run, side) => (
        <Side
          key={String(side)}
          {...{ attack, run, view, setView }}
          defended={side === 1}
          upTo={beats[side]?.[at] ?? beats[side]?.at(-1) ?? 0}
        />
      ))}
      <p className="attack-defence">
        <strong>The defence. </strong>
        <Text>{attack.defence}</Text> <span className="muted">({attack.spec})</span>
      </p>
    </div>
  )
}

interface SideProps {
  attack: AttackSummary
  run: LabRun
  defended: boolean
  upTo: number
  view: ViewName
  setView(view: ViewName): void
}

function Side({ attack, run: { id, analysis, error }, defended, upTo, view, setView }: SideProps) {
  const presenting = usePresenting()
  const [browsed, setBrowsed] = useState<{ upTo: number; hop: number }>()
  const outcome = analysis && judgeAttack(attack, analysis.model.trace)
  const decided = outcome && upTo >= outcome.hop
  const selected = browsed?.upTo === upTo ? browsed.hop : decided ? outcome.hop : upTo
  const [Icon, name] = defended ? [ShieldCheck, 'Defence on'] : [ShieldOff, 'Defence off']
  return (
    <section className="attack-side" aria-label={name}>
      <h2 data-tone={defended ? 'pass' : 'fail'}>
        <Icon aria-hidden />
        <span>
          {name}.{' '}
          <span className="attack-when">
            <Text>{defended ? attack.whenOn : attack.whenOff}</Text>
          </span>
        </span>
        {id && analysis && !presenting && <Inspect id={id} title={name} hop={selected} />}
      </h2>
      <div className="lesson-stage">
        {id && outcome ? (
          <OpenTraceScreen
            {...{ id, upTo, view, selected }}
            onSelect={(hop) => setBrowsed({ upTo, hop })}
            onViewChange={setView}
            marks={{ [outcome.hop]: outcome.stolen ? 'Data stolen' : 'Stopped here' }}
            markTone={outcome.stolen ? 'fail' : 'pass'}
            withholdVerdicts
            compact
            large={presenting}
          />
        ) : (
          <Pending error={error} />
        )}
      </div>
      <p className="attack-outcome" role="status" data-tone={decided ? (outcome.stolen ? 'fail' : 'pass') : undefined}>
        {decided && analysis && <Result outcome={outcome} analysis={analysis} />}
      </p>
    </section>
  )
}

function Result({ outcome, analysis: { model } }: { outcome: AttackOutcome; analysis: Analysis }) {
  if (outcome.stolen) {
    return (
      <>
        <strong>The attacker got the data. </strong>
        <code>{outcome.data}</code>
      </>
    )
  }
  const { stop } = model.trace.context
  const error = model.steps[outcome.hop]?.oauthError
  const refusal = error && `\`${error.code}\` ${error.description ?? ''}`
  const reason =
    stop?.hop === outcome.hop
      ? stop.message
      : (refusal ?? 'The client did not follow the lure, so the attacker saw nothing to use.')
  return (
    <>
      <strong>Stopped at hop {outcome.hop + 1}. </strong>
      <Text>{reason}</Text>
    </>
  )
}
