import './TraceScreen.css'
import { SearchX } from 'lucide-react'
import { type ReactNode, useMemo, useState } from 'react'
import type { Analysis, Diagnosis } from '../../shared/analysis/types'
import { Stage, type ViewName } from '../graph/Stage'
import { Inspector } from '../inspector/Inspector'
import { ErrorBoundary } from '../ui/ErrorBoundary'
import { EmptyState } from '../ui/states'
import { Conclusion } from './Conclusion'
import { type Screen, ScreenContext } from './screen-context'
import { Timeline } from './Timeline'

export interface TraceScreenProps {
  analysis: Analysis
  /** More hops may come. The newest is followed until the user picks one. */
  running?: boolean
  selected?: number
  onSelect?(hop: number): void
  /** Draws no hop after this one. */
  upTo?: number
  view?: ViewName
  onViewChange?(view: ViewName): void
  /** A parameter, header or claim to open and mark in the inspector. */
  highlight?: string
  withholdVerdicts?: boolean
  large?: boolean
  /** Leaves out the side panel. */
  compact?: boolean
  /** A few words to pin on a hop's card. */
  marks?: Record<number, string>
  /** Drawn at the top of the side panel. */
  aside?: ReactNode
  /** Drawn when there are no hops. */
  empty?: ReactNode
  hopActions?(hop: number): ReactNode
  diagnosisActions?(diagnosis: Diagnosis): ReactNode
}

export function TraceScreen(props: TraceScreenProps) {
  const { running = false, large = false, compact, withholdVerdicts, highlight, marks } = props
  const analysis = useMemo(
    () => verdictsToShow(props.analysis, running, withholdVerdicts),
    [props.analysis, running, withholdVerdicts],
  )
  const [picked, setPicked] = useState<{ hop: number; onTimeline: boolean }>()
  const [token, selectToken] = useState<string>()
  const [ownView, setOwnView] = useState<ViewName>('flow')
  const [panelOpen, setPanelOpen] = useState(true)

  const { steps, tokens } = analysis.model
  const last = Math.min(props.upTo ?? Infinity, steps.length - 1)
  const selected = Math.min(props.selected ?? picked?.hop ?? hopOfInterest(analysis, running), last)
  const step = steps[selected]
  const lit = useMemo(() => {
    const { issuedAt = [], uses = [] } = tokens.find(({ id }) => id === token) ?? {}
    return new Set([issuedAt, uses.map(({ hop }) => hop)].flat())
  }, [tokens, token])

  if (steps.length === 0 && !props.aside) return props.empty ?? <NoHops analysis={analysis} />

  const pick = (hop: number, onTimeline = false) => {
    setPicked({ hop, onTimeline })
    props.onSelect?.(hop)
  }
  const view = props.view ?? ownView
  const changeView = (chosen: ViewName) => {
    setOwnView(chosen)
    props.onViewChange?.(chosen)
  }
  const playhead = picked?.onTimeline && picked.hop === selected && !running ? selected : undefined
  const screen: Screen = {
    ...{ analysis, running, last, playhead, highlight, marks, large, token, selectToken, lit },
    selected: step?.index,
    select: (hop) => pick(hop),
  }

  return (
    <ScreenContext value={screen}>
      <div className="trace-screen" data-large={large}>
        <div className="trace-main">
          {steps.length > 0 ? <Stage view={view} /> : (props.empty ?? <NoHops analysis={analysis} />)}
          <Timeline
            view={view}
            onViewChange={changeView}
            onScrub={(hop) => pick(hop, true)}
            panel={compact ? undefined : { open: panelOpen, toggle: () => setPanelOpen(!panelOpen) }}
          />
        </div>
        {!compact && panelOpen && (
          <aside className="trace-panel" aria-label="Details">
            {props.aside}
            {!running && !withholdVerdicts && last === steps.length - 1 && (
              <Conclusion actions={props.diagnosisActions} />
            )}
            <ErrorBoundary>{step && <Inspector step={step} actions={props.hopActions?.(step.index)} />}</ErrorBoundary>
          </aside>
        )}
      </div>
    </ScreenContext>
  )
}

/** A run in progress looks like a client that has stopped, so it is not diagnosed until it ends. */
function verdictsToShow(analysis: Analysis, running: boolean, withheld = false): Analysis {
  if (withheld) return { ...analysis, findings: [], diagnoses: [] }
  return running && analysis.model.trace.context.origin === 'run' ? { ...analysis, diagnoses: [] } : analysis
}

/** The cause of a failure; else the newest hop of a live trace, the last call of a run, or the start of a capture. */
function hopOfInterest({ model, diagnoses }: Analysis, running: boolean): number {
  const { steps, trace } = model
  if (running) return steps.length - 1
  const lastCall = steps.findLast(({ from }) => from === steps[0]?.from)?.index ?? 0
  return diagnoses[0]?.hop ?? (trace.context.origin === 'capture' ? 0 : lastCall)
}

function NoHops({ analysis }: { analysis: Analysis }) {
  const { stop } = analysis.model.trace.context
  return (
    <EmptyState icon={SearchX} title={stop ? 'Nothing was sent' : 'No OAuth traffic'}>
      {stop?.message ?? 'This trace holds no request that carries a challenge, metadata, a code or a token.'}
    </EmptyState>
  )
}
