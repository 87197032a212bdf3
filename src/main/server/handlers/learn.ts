import type { learnRoutes } from '../../../shared/api/learn'
import type { Handlers } from '../services'

export const learnHandlers: Handlers<typeof learnRoutes> = {}
