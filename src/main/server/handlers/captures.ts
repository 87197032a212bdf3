import type { captureRoutes } from '../../../shared/api/captures'
import type { Handlers } from '../services'

export const captureHandlers: Handlers<typeof captureRoutes> = {}
