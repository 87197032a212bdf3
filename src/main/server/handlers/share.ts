import type { shareRoutes } from '../../../shared/api/share'
import { exportTrace } from '../../export/export-trace'
import type { Handlers } from '../services'

export const shareHandlers: Handlers<typeof shareRoutes> = {
  'share.export': ({ id, format, ...options }, { workspace }) =>
    exportTrace(workspace.held(id).recorder.trace, format, options),
}
