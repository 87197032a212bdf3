import { create } from 'zustand'

export type AreaId = 'run' | 'diagnose' | 'design' | 'learn' | 'history'

export const useNavigation = create<{ area: AreaId; fullWindow: boolean }>(() => ({ area: 'run', fullWindow: false }))

export function goTo(area: AreaId): void {
  if (area !== useNavigation.getState().area) useNavigation.setState({ area, fullWindow: false })
}

/** Hides the rail and the top bar, for presenting. */
export function setFullWindow(fullWindow: boolean): void {
  useNavigation.setState({ fullWindow })
}
