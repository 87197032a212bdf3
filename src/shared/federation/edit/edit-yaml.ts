import { type Document, isMap, isScalar, isSeq, parseDocument, visit } from 'yaml'
import { InputError } from '../../errors'
import { isJsonObject } from '../../json'
import { keepLayout, styleOf } from './keep-layout'

const read = (text: string): Document => parseDocument(text, { merge: true, logLevel: 'silent' })

/** The same for equal data, whatever the order of its keys. */
function fingerprint(value: unknown): string {
  return JSON.stringify(value, (_, part) =>
    isJsonObject(part) ? Object.fromEntries(Object.entries(part).sort(([a], [b]) => (a < b ? -1 : 1))) : part,
  )
}

function holds(text: string, data: unknown): boolean {
  const document = read(text)
  return document.errors.length === 0 && fingerprint(document.toJS()) === fingerprint(data)
}

/**
 * Lets `change` alter a file's data as plain objects, and carries the difference into the text. Comments, order and
 * the layout of other lines stay. A field set to undefined is removed.
 */
export function editYaml<Data>(text: string, change: (data: Data) => void): string {
  const before = JSON.stringify(read(text).toJS())
  const places = new WeakMap<object, number>()
  const data = JSON.parse(before, (key, value) => {
    if (isJsonObject(value)) places.set(value, Number(key))
    return value
  })
  change(data)
  if (JSON.stringify(data) === before) return text

  const style = styleOf(text)
  for (const expandAliases of [false, true]) {
    const document = read(text)
    const unedited = document.toString(style)
    if (expandAliases)
      visit(document, { Alias: (_, alias) => document.createNode(alias.resolve(document)?.toJS(document)) })
    document.contents = update(
      { document, places },
      document.contents,
      JSON.parse(before),
      data,
    ) as Document['contents']
    if (hasLostAnchor(document)) continue
    const edited = document.toString(style)
    const kept = [keepLayout(text, unedited, edited), edited].find((candidate) => holds(candidate, data))
    if (kept) return text.includes('\r\n') ? kept.replace(/\r?\n/g, '\r\n') : kept
  }
  throw new InputError('This value comes from a YAML merge (<<). Change it in the YAML view.')
}

function hasLostAnchor(document: Document): boolean {
  let lost = false
  visit(document, {
    Alias(_, alias) {
      lost ||= !alias.resolve(document)
    },
  })
  return lost
}

interface Edit {
  document: Document
  /** Where each object stood in its list before the change. */
  places: WeakMap<object, number>
}

function update(edit: Edit, node: unknown, before: unknown, after: unknown): unknown {
  if (JSON.stringify(before) === JSON.stringify(after)) return node
  if (isMap(node) && isJsonObject(before) && isJsonObject(after)) {
    if (node.items.length === 0) node.flow = false
    const nameOf = (key: unknown) => String(isScalar(key) ? key.value : key)
    node.items = node.items.filter(({ key }) => !Object.hasOwn(before, nameOf(key)) || after[nameOf(key)] !== undefined)
    for (const [name, value] of Object.entries(after)) {
      if (value === undefined) continue
      const pair = node.items.find(({ key }) => nameOf(key) === name)
      if (pair) pair.value = update(edit, pair.value, before[name], value)
      else if (JSON.stringify(before[name]) !== JSON.stringify(value))
        node.add(edit.document.createPair(name, create(edit, value)))
    }
    return node
  }
  if (isSeq(node) && Array.isArray(before) && Array.isArray(after)) {
    const items = node.items
    if (items.length === 0) node.flow = !after.some(isJsonObject)
    node.items = after.map((item, index) => {
      const moved = isJsonObject(item) ? edit.places.get(item) : before.indexOf(item)
      const place = moved === -1 && before.length === after.length && !after.includes(before[index]) ? index : moved
      return place !== undefined && place >= 0 ? update(edit, items[place], before[place], item) : create(edit, item)
    })
    return node
  }
  if (isScalar(node) && typeof node.value === typeof after && typeof after !== 'object') {
    return Object.assign(node, { value: after, source: undefined })
  }
  return create(edit, after)
}

/** Short lists and points are written on one line, as a person would write them. */
function create({ document }: Edit, value: unknown): unknown {
  const node = document.createNode(value, { aliasDuplicateObjects: false })
  visit(node, {
    Seq(_, list) {
      list.flow = list.items.every(isScalar)
    },
    Map(_, map) {
      map.flow = map.items.every((pair) => isScalar(pair.value) && typeof pair.value.value === 'number')
    },
  })
  return node
}
