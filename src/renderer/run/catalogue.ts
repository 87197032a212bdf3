import { create } from 'zustand'
import type { FaultSummary, ScenarioSummary } from '../../shared/api/runs'
import { call } from '../engine'

export const useCatalogue = create<{ scenarios: ScenarioSummary[]; faults: FaultSummary[] }>(() => ({
  scenarios: [],
  faults: [],
}))

export async function loadCatalogue(): Promise<void> {
  useCatalogue.setState(await call('runs.catalogue', {}))
}
