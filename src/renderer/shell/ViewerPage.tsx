import './Shell.css'
import type { Analysis } from '../../shared/analysis/types'
import { TraceScreen } from '../trace/TraceScreen'
import { Badge } from '../ui/states'
import { Brand } from './Brand'

export function ViewerPage({ analysis }: { analysis: Analysis }) {
  const { title = 'Trace', secrets } = analysis.model.trace
  return (
    <div className="shell" data-railless>
      <header className="top-bar">
        <Brand />
        <h1 className="viewer-title truncate spacer">{title}</h1>
        {secrets && <Badge>Secrets are masked</Badge>}
      </header>
      <main className="area">
        <TraceScreen analysis={analysis} />
      </main>
    </div>
  )
}
