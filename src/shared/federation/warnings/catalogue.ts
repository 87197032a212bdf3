import { edgeOf } from '../reach/steps'
import { accidentalTransitivity } from './accidental-transitivity'
import { claimInjection } from './claim-injection'
import type { Design, DesignWarning } from './define-warning'
import { outsideCannotReachLab, refreshAcrossBoundary, severalAudiences } from './edge-settings'
import { personalDataSpread } from './personal-data-spread'
import { scopeGrowth } from './scope-growth'
import { secretToDiscoveredServer } from './secret-to-discovered-server'
import { subjectCollision } from './subject-collision'
import { trustCycle } from './trust-cycle'
import { weakenedServer } from './weakened-server'

export const WARNING_RULES = [
  subjectCollision,
  claimInjection,
  scopeGrowth,
  personalDataSpread,
  accidentalTransitivity,
  trustCycle,
  severalAudiences,
  refreshAcrossBoundary,
  secretToDiscoveredServer,
  outsideCannotReachLab,
  weakenedServer,
]

export function findWarnings(design: Design): DesignWarning[] {
  return WARNING_RULES.flatMap(({ find, id, title, spec, why, fix }) =>
    Array.from(find(design), ({ message, edges = [], domains = [] }) => {
      return { id, title, message, spec, why, fix, edges: edges.map(edgeOf), domains }
    }),
  )
}
