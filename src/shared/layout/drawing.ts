import type { Party } from '../analysis/model'
import type { Box, Point } from './geometry'
import type { Label } from './labels'

/** A tinted area behind the parties of one trust domain. */
export interface Band extends Box {
  id: string
  name?: string
  hue?: number
}

/** A party's column. */
export interface Lane {
  party: Party
  x: number
  width: number
}

/** An arrow. It ends at its last point. */
export interface Wire {
  id: string
  points: Point[]
  /** `points` as an SVG path. */
  path: string
  /** `wrong`: it carried the value that a diagnosis blames. */
  kind: 'plain' | 'token' | 'wrong'
  dashed?: boolean
  /** All that it carries. `label` holds as much as fits, and is absent where nothing does. */
  text: string
  label?: Label
  /** The hop at which it appears. */
  hop: number
  /** The ids of the tokens that it carries. */
  tokens: string[]
  /** Wires of one bundle share their first runs. */
  bundle?: string
}

/** What the three views have in common. */
export interface Drawing {
  width: number
  height: number
  bands: Band[]
  wires: Wire[]
}

/** Room at the top of a band for its name and its lanes' names. */
export const HEADER_HEIGHT = 72
export const PAGE_MARGIN = 12
