import type { Reach } from '../reach/reach'
import type { Federation } from '../schema'
import { reportContents } from './contents'
import { toHtml } from './html'
import { toMarkdown } from './markdown'

export function designReport(federation: Federation, reach: Reach, format: 'html' | 'md'): string {
  const contents = reportContents(federation, reach)
  return format === 'html' ? toHtml(`${federation.name}: design report`, contents) : toMarkdown(contents)
}
