import { BaseEdge, type Edge, EdgeLabelRenderer, type EdgeProps } from '@xyflow/react'
import { useId } from 'react'
import type { DesignWarning } from '../../../shared/federation/warnings/define-warning'
import { VerdictMark } from '../../ui/VerdictMark'
import { createTrust } from '../actions'
import type { Spotlight } from './spotlight'
import { WarningBadge, WarningTip } from './WarningBadge'

export type TrustLine = Edge<
  {
    path: string
    x: number
    y: number
    /** Its place among the trusts. Absent for a crossing that was tried where there is no trust. */
    index?: number
    tone?: Spotlight['tone']
    refused: boolean
    dimmed: boolean
    warnings: DesignWarning[]
  },
  'trust'
>

export function TrustEdge({ source, target, data }: EdgeProps<TrustLine>) {
  const arrowhead = useId()
  if (!data) return null
  const { path, x, y, index, tone, refused, dimmed, warnings } = data
  const missing = index === undefined
  return (
    <>
      <g className="trust-line" data-tone={tone} data-dimmed={dimmed} data-missing={missing}>
        <marker
          id={arrowhead}
          viewBox="0 0 10 10"
          refX="8"
          refY="5"
          markerWidth="11"
          markerHeight="11"
          markerUnits="userSpaceOnUse"
          orient="auto"
        >
          <path d="M0,0.5 10,5 0,9.5z" />
        </marker>
        <BaseEdge path={path} markerEnd={`url(#${arrowhead})`} />
      </g>
      <EdgeLabelRenderer>
        <WarningTip warnings={warnings}>
          <button
            type="button"
            className="trust-label nodrag nopan"
            data-tone={tone}
            disabled={missing}
            style={{ translate: `calc(${x}px - 50%) calc(${y}px - 50%)` }}
            onClick={() => createTrust(source, target)}
          >
            {refused && <VerdictMark verdict="fail" />}
            <span className="visually-hidden">{`From ${source} to ${target}: `}</span>
            {missing ? 'no trust' : refused ? 'refused' : 'grant'}
            <WarningBadge warnings={warnings} />
          </button>
        </WarningTip>
      </EdgeLabelRenderer>
    </>
  )
}
