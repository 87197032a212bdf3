import { createContext, use } from 'react'
import type { Step } from '../../shared/analysis/model'
import type { Analysis } from '../../shared/analysis/types'

/** What the views, the timeline and the inspector share. */
export interface Screen {
  analysis: Analysis
  running: boolean
  selected?: number
  select(hop: number): void
  /** The id of the token whose path is lit. */
  token?: string
  selectToken(id: string | undefined): void
  /** The hops that issued or used that token. */
  lit: ReadonlySet<number>
  flow?: number
  /** The steps that are drawn. */
  shown: Step[]
  /** The last hop that is drawn at all. */
  last: number
  /** While the timeline is being stepped, later hops are drawn as still to come. */
  playhead?: number
  highlight?: string
  marks?: Record<number, string>
  markTone?: 'pass' | 'fail'
  large: boolean
}

export const ScreenContext = createContext<Screen | undefined>(undefined)

export function useScreen(): Screen {
  const screen = use(ScreenContext)
  if (!screen) throw new Error('This component belongs inside <TraceScreen>.')
  return screen
}
