import type { designRoutes } from '../../../shared/api/design'
import type { Handlers } from '../services'

export const designHandlers: Handlers<typeof designRoutes> = {}
