import type { shareRoutes } from '../../../shared/api/share'
import type { Handlers } from '../services'

export const shareHandlers: Handlers<typeof shareRoutes> = {}
