import type { probeRoutes } from '../../../shared/api/probes'
import type { Handlers } from '../services'

export const probeHandlers: Handlers<typeof probeRoutes> = {}
