import { z } from 'zod'
import { EXPORT_FORMAT_IDS, type ExportedFile } from '../export/formats'
import { route } from './route'

export const shareRoutes = {
  'share.export': route(
    z.object({
      id: z.string(),
      format: z.enum(EXPORT_FORMAT_IDS),
      /** Mask personal claims too. */
      personal: z.boolean().optional(),
      /** Leave the secrets in. */
      reveal: z.boolean().optional(),
    }),
  ).returns<ExportedFile>(),
}
