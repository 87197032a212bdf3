import { parse, stringify } from 'yaml'
import { InputError } from '../../../shared/errors'
import { isJsonObject } from '../../../shared/json'

/** How a structured value is written in a text area. `read` throws on text that it cannot read. */
interface LineFormat {
  example: string
  write(value: unknown): string
  read(text: string): unknown
}

const linesOf = (text: string) =>
  text
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean)
const writeList = (value: unknown) => [value].flat().join('\n')

function writeMap(value: unknown): string {
  const entries = isJsonObject(value) ? Object.entries(value) : []
  return entries.map(([name, item]) => `${name}: ${[item].flat().join(' ')}`).join('\n')
}

/** A name may be a URL, so it ends at a colon that is followed by a space. */
function readMap<Value>(text: string, readValue: (text: string) => Value): Record<string, Value> {
  const entries = linesOf(text).map((line) => {
    const [, name, value = ''] = /^(.+?):(?:\s+(.*))?$/.exec(line) ?? []
    if (!name) throw new InputError('Write each line as a name, a colon, a space and a value.')
    return [name, readValue(value)]
  })
  return Object.fromEntries(entries)
}

export const LINE_FORMATS = {
  list: { example: 'One on each line', write: writeList, read: linesOf },
  'one-or-more': {
    example: 'One on each line',
    write: writeList,
    read: (text) => (linesOf(text).length === 1 ? text.trim() : linesOf(text)),
  },
  map: { example: 'name: value', write: writeMap, read: (text) => readMap(text, String) },
  'map-of-lists': {
    example: 'name: first second',
    write: writeMap,
    read: (text) => readMap(text, (items) => items.split(/\s+/).filter(Boolean)),
  },
  yaml: {
    example: 'YAML',
    write: (value) => stringify(value).trimEnd(),
    read: (text) => parse(text, { logLevel: 'error' }),
  },
  body: { example: '', write: String, read: String },
} satisfies Record<string, LineFormat>
