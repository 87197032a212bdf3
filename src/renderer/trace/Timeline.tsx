import './Timeline.css'
import { ChevronLeft, ChevronRight, PanelRightClose, PanelRightOpen } from 'lucide-react'
import { type PointerEvent, useMemo } from 'react'
import { standings } from '../../shared/layout/hop-summary'
import { VIEW_OPTIONS, type ViewName } from '../graph/Stage'
import { IconButton } from '../ui/Button'
import { Segmented } from '../ui/Tabs'
import { countOf, formatDuration } from '../ui/wording'
import { useScreen } from './screen-context'
import { hopForKey } from './step-keys'
import { timelineSegments } from './timeline-segments'

interface TimelineProps {
  view: ViewName
  onViewChange(view: ViewName): void
  onScrub(hop: number): void
  panel?: { open: boolean; toggle(): void }
}

export function Timeline({ view, onViewChange, onScrub, panel }: TimelineProps) {
  const { analysis, selected = 0, last } = useScreen()
  const { steps } = analysis.model
  const segments = useMemo(
    () => timelineSegments(analysis.model.steps.slice(0, last + 1), standings(analysis)),
    [analysis, last],
  )
  const shown = steps.slice(0, last + 1)
  const end = shown.reduce((latest, { hop }) => Math.max(latest, hop.startedAt + hop.durationMs), 0)
  const elapsed = end - (steps[0]?.hop.startedAt ?? 0)

  const scrubTo = (event: PointerEvent<HTMLElement>) => {
    const boxes = [...event.currentTarget.children].map((segment) => segment.getBoundingClientRect())
    const place = Math.max(
      0,
      boxes.findLastIndex(({ left }) => left <= event.clientX),
    )
    const [box, segment] = [boxes[place], segments[place]]
    if (!box || !segment) return
    const along = Math.max(0, (event.clientX - box.left) / box.width)
    onScrub(Math.min(segment.last, segment.first + Math.floor(along * (segment.last - segment.first + 1))))
  }

  return (
    <div className="timeline">
      <div className="timeline-steppers">
        <IconButton icon={ChevronLeft} label="Previous hop" onClick={() => onScrub(Math.max(0, selected - 1))} />
        <IconButton icon={ChevronRight} label="Next hop" onClick={() => onScrub(Math.min(last, selected + 1))} />
      </div>
      <div
        className="timeline-track"
        role="slider"
        tabIndex={0}
        aria-label="Timeline"
        aria-valuemin={1}
        aria-valuemax={Math.max(1, last + 1)}
        aria-valuenow={selected + 1}
        aria-valuetext={`Hop ${selected + 1}: ${steps[selected]?.title ?? 'none yet'}`}
        onPointerDown={(event) => {
          event.currentTarget.setPointerCapture(event.pointerId)
          scrubTo(event)
        }}
        onPointerMove={(event) => event.currentTarget.hasPointerCapture(event.pointerId) && scrubTo(event)}
        onKeyDown={(event) => hopForKey(event, selected, last, onScrub)}
      >
        {segments.map(({ first, last: final, weight, look }) => (
          <span
            key={first}
            style={{ flexGrow: weight }}
            data-look={look}
            data-current={first <= selected && selected <= final}
          />
        ))}
      </div>
      <span className="timeline-total muted">
        {countOf(last + 1, 'hop')}
        {elapsed > 0 && !shown.some(({ hop }) => hop.untimed) && ` · ${formatDuration(elapsed)}`}
      </span>
      <Segmented label="View" options={VIEW_OPTIONS} value={view} onChange={onViewChange} />
      {panel && (
        <IconButton
          icon={panel.open ? PanelRightClose : PanelRightOpen}
          label={panel.open ? 'Hide the side panel' : 'Show the side panel'}
          onClick={panel.toggle}
        />
      )}
    </div>
  )
}
