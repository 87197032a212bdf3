import type { Fault } from './fault'

export const FAULTS: Fault[] = []
