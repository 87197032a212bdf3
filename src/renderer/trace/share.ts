import { create } from 'zustand'
import type { ExportFormat } from '../../shared/export/formats'
import { call } from '../engine'
import { copyText } from '../ui/copy'
import { download } from '../ui/download'
import { showError } from '../ui/toast'

/** Whether names, e-mail addresses and the like are masked in whatever is shared. Secrets always are. */
export const useMaskPersonal = create<boolean>(() => false)

const PNG_SCALE = 2
/** Browsers refuse a canvas with a longer side. */
const LONGEST_SIDE = 16_384

function exported(id: string, format: ExportFormat) {
  return call('share.export', { id, format, personal: useMaskPersonal.getState() })
}

export function saveExport(id: string, format: ExportFormat): Promise<void> {
  return exported(id, format).then(({ name, text, mediaType }) => download(name, text, mediaType), showError)
}

export function copyForTicket(id: string): Promise<void> {
  return exported(id, 'md').then(({ text }) => copyText(text, 'a masked report, as Markdown'), showError)
}

export function savePng(id: string): Promise<void> {
  return exported(id, 'svg')
    .then(async ({ name, text }) => download(name.replace(/\.svg$/, '.png'), await rasterise(text), 'image/png'))
    .catch(showError)
}

async function rasterise(svg: string): Promise<Blob> {
  const image = new Image()
  image.src = URL.createObjectURL(new Blob([svg], { type: 'image/svg+xml' }))
  await image.decode().finally(() => URL.revokeObjectURL(image.src))
  const scale = Math.min(PNG_SCALE, LONGEST_SIDE / Math.max(image.width, image.height))
  if (scale < 1) throw new Error('This trace is too long for a readable PNG. Save it as an SVG picture instead.')
  const canvas = new OffscreenCanvas(Math.floor(image.width * scale), Math.floor(image.height * scale))
  canvas.getContext('2d')?.drawImage(image, 0, 0, canvas.width, canvas.height)
  return canvas.convertToBlob()
}
