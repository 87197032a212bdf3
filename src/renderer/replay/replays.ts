import { create } from 'zustand'
import type { replayRoutes } from '../../shared/api/replay'
import type { InputOf } from '../../shared/api/route'
import { call } from '../engine'
import { showTrace } from '../state/traces'

/** For each trace that a replay made, the one that it was made from. */
export const useOriginals = create<Record<string, string>>(() => ({}))

export async function startReplay(input: InputOf<(typeof replayRoutes)['replay.start']>): Promise<void> {
  const open = await call('replay.start', input)
  useOriginals.setState({ [open.id]: input.id })
  showTrace(open, { keepPrevious: true })
}
