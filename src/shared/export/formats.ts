/** The forms in which a trace can be shared, by their file extensions. */
export const EXPORT_FORMATS = {
  html: { label: 'Interactive page', mediaType: 'text/html' },
  md: { label: 'Markdown for a ticket', mediaType: 'text/markdown' },
  har: { label: 'HAR', mediaType: 'application/json' },
  svg: { label: 'SVG picture', mediaType: 'image/svg+xml' },
  mmd: { label: 'Mermaid diagram', mediaType: 'text/plain' },
  hopscope: { label: 'Hopscope trace', mediaType: 'application/json' },
} as const

export type ExportFormat = keyof typeof EXPORT_FORMATS

export const EXPORT_FORMAT_IDS = Object.keys(EXPORT_FORMATS) as ExportFormat[]

export function exportFormatOf(fileName: string): ExportFormat | undefined {
  return EXPORT_FORMAT_IDS.find((id) => fileName.toLowerCase().endsWith(`.${id}`))
}

export interface ExportedFile {
  /** A file name to suggest. */
  name: string
  mediaType: string
  text: string
}
