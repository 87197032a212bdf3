import type { replayRoutes } from '../../../shared/api/replay'
import type { Handlers } from '../services'

export const replayHandlers: Handlers<typeof replayRoutes> = {}
