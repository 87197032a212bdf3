import './MapView.css'
import { useMemo } from 'react'
import { type Standing, standings } from '../../shared/layout/hop-summary'
import { layoutMap, type Place } from '../../shared/layout/map'
import { useScreen } from '../trace/screen-context'
import { countOf } from '../ui/wording'
import { Canvas } from './Canvas'
import { BlameTag } from './marks'
import type { Room } from './use-camera'

const MOST_CHIPS = 6

export function MapView({ room }: { room: Room }) {
  const { analysis, flow, selected = -1 } = useScreen()
  const layout = useMemo(() => layoutMap(analysis, { flow }), [analysis, flow])
  const standingOf = useMemo(() => standings(analysis), [analysis])
  return (
    <Canvas
      drawing={layout}
      room={room}
      items={layout.places}
      focus={layout.places.find(({ hops }) => hops.includes(selected))}
    >
      {(place) => <PartyCard place={place} standingOf={standingOf} />}
    </Canvas>
  )
}

function PartyCard({ place, standingOf }: { place: Place; standingOf(hops: number[]): Standing }) {
  const { analysis, selected = -1, select, lit, last } = useScreen()
  const { party } = place
  const hops = place.hops.filter((hop) => hop <= last)
  const start = Math.max(0, hops.indexOf(selected) - MOST_CHIPS + 1)
  const chips = hops.slice(start, start + MOST_CHIPS)
  return (
    <div
      className="party-card"
      data-role={party.role}
      data-current={hops.includes(selected)}
      data-lit={hops.some((hop) => lit.has(hop))}
    >
      <BlameTag blame={standingOf(hops).blame} hops={hops} />
      <strong className="truncate">{party.name}</strong>
      <span className="mono muted truncate" title={party.address}>
        {party.address}
      </span>
      <div className="party-hops">
        {chips.map((hop) => {
          const { blame, tally } = standingOf([hop])
          return (
            <button
              key={hop}
              type="button"
              tabIndex={hop === selected ? 0 : -1}
              aria-current={hop === selected}
              aria-label={`${hop + 1}: ${analysis.model.steps[hop]?.title}`}
              title={analysis.model.steps[hop]?.title}
              data-tone={blame ? 'fail' : (tally?.verdict ?? 'unknown')}
              onClick={() => select(hop)}
            >
              {hop + 1}
            </button>
          )
        })}
        {hops.length > chips.length && <span title={countOf(hops.length, 'hop')}>+{hops.length - chips.length}</span>}
      </div>
    </div>
  )
}
