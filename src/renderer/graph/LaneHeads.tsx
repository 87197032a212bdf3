import { useViewport } from '@xyflow/react'
import { type Band, HEADER_HEIGHT, type Lane, PAGE_MARGIN } from '../../shared/layout/drawing'

/** Follows the page sideways but not down, so that every card can be placed at a glance. */
export function LaneHeads({ bands, lanes, centred }: { bands: Band[]; lanes: Lane[]; centred?: boolean }) {
  const { x, y, zoom } = useViewport()
  const transform = `translate(${x}px, ${Math.max(y, -PAGE_MARGIN * zoom)}px) scale(${zoom})`
  return (
    <div className="lane-heads" style={{ transform }} data-centred={centred} data-stuck={y < -PAGE_MARGIN * zoom}>
      <div
        className="lane-heads-backing"
        style={{ width: Math.max(0, ...bands.map((band) => band.x + band.width)), height: PAGE_MARGIN + HEADER_HEIGHT }}
      />
      {bands.map((band) => {
        const own = lanes.filter((lane) => lane.x >= band.x && lane.x < band.x + band.width)
        return (
          <div
            key={band.id}
            className="band-head"
            data-hue={band.hue ?? 'none'}
            style={{ left: band.x, top: band.y, width: band.width, height: HEADER_HEIGHT }}
          >
            <span className="band-name eyebrow truncate" style={{ paddingLeft: (own[0]?.x ?? band.x) - band.x }}>
              {band.name}
            </span>
            {own.map(({ party, x: left, width }) => (
              <div key={party.id} className="lane-head" style={{ left: left - band.x, width }} title={party.address}>
                <strong className="truncate">{party.name}</strong>
                <span className="mono muted truncate">{party.address}</span>
              </div>
            ))}
          </div>
        )
      })}
    </div>
  )
}
