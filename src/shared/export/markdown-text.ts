import { printable } from '../printable'

/** The cells are Markdown already. */
export function table(head: string[], rows: string[][]): string {
  const line = (cells: string[]) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`
  return [head, head.map(() => '---'), ...rows].map(line).join('\n')
}

/** A value can hold backticks of its own, so the text between code spans is escaped as strictly as they are. */
export function prose(message: string): string {
  const pieces = message.split('`')
  const written = pieces.map((piece, at) => (at % 2 && at < pieces.length - 1 ? code(piece) : plain(piece)))
  // Two spans with nothing between them would run together.
  return written.map((piece, at) => (piece === '' && at > 0 && at < written.length - 1 ? ' ' : piece)).join('')
}

export function plain(text: string): string {
  return printable(text)
    .replace(/[\\`*_[\]~#$!@]|^[-+=]|:(?=\/\/)|(?<=^\d+|www)\./g, '\\$&')
    .replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`)
}

export function code(value: string): string {
  // A backslash before a bar would undo the bar's own escape in a table.
  const text = printable(value).replace(/\\(?=\|)/g, '\\u005c')
  if (text.trim() === '') return text ? '(white space)' : '(empty)'
  const fence = '`'.repeat((text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0) + 1)
  const pad = /^[` ]|[` ]$/.test(text) ? ' ' : ''
  return fence + pad + text + pad + fence
}
