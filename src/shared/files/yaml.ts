import { type Document, isMap, isNode, isScalar, LineCounter, parseDocument } from 'yaml'
import type { z } from 'zod'
import { InputError, messageOf } from '../errors'
import { isJsonObject } from '../json'

export interface FileProblem {
  path: PropertyKey[]
  message: string
}

export interface YamlFormat<T> {
  /** Such as "flow". */
  noun: string
  version: number
  schema: z.ZodType<T>
  /** Rules that span fields. */
  problemsOf?(value: T): FileProblem[]
}

const MOST_PROBLEMS_SHOWN = 10

export function refuseNewerVersion(name: string, found: unknown, supported: number): void {
  if (typeof found !== 'number' || found <= supported) return
  throw new InputError(
    `${name} was written by a newer Hopscope (format version ${found}; this one reads up to ${supported}). Update Hopscope to open it.`,
  )
}

/** Every error names the file, the line and the field. */
export function parseYamlFile<T>(text: string, name: string, format: YamlFormat<T>): T {
  const lineCounter = new LineCounter()
  const document = parseDocument(text, { lineCounter, prettyErrors: false, logLevel: 'silent', merge: true })
  const place = (offset: number) => `${name}, line ${Math.max(1, lineCounter.linePos(offset).line)}`
  const [syntax] = document.errors
  if (syntax) throw new InputError(`${place(syntax.pos[0])}: this is not valid YAML. ${syntax.message}.`)

  const data = toData(document, name)
  if (!isJsonObject(data)) {
    throw new InputError(`${name} is not a ${format.noun} file: ${data == null ? 'it is empty' : 'it has no fields'}.`)
  }
  refuseNewerVersion(name, data.version, format.version)

  const parsed = format.schema.safeParse(data, { reportInput: true })
  const problems = parsed.success
    ? (format.problemsOf?.(parsed.data) ?? [])
    : parsed.error.issues.flatMap(describeIssue)
  if (parsed.success && problems.length === 0) return parsed.data
  const lines = problems.map(
    ({ path, message }) => `${place(offsetOf(document, path))}: ${fieldName(path)}: ${message}`,
  )
  throw new InputError(lines.slice(0, MOST_PROBLEMS_SHOWN).join('\n'))
}

function toData(document: Document, name: string): unknown {
  try {
    return document.toJS()
  } catch (error) {
    throw new InputError(`${name}: this is not valid YAML. ${messageOf(error)}.`)
  }
}

function describeIssue(issue: z.core.$ZodIssue): FileProblem[] {
  if (issue.code === 'unrecognized_keys') {
    return issue.keys.map((key) => ({ path: [...issue.path, key], message: 'there is no such field' }))
  }
  const missing = issue.code === 'invalid_type' && issue.input === undefined
  return [
    { path: issue.path, message: missing ? 'this field is required' : issue.message.replace(/^Invalid \w+: /, '') },
  ]
}

function fieldName(path: PropertyKey[]): string {
  const steps = path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${String(step)}`))
  return steps.join('').replace(/^\./, '') || 'top level'
}

/** The field's own key where it exists, else the nearest enclosing one. */
function offsetOf(document: Document, path: PropertyKey[]): number {
  for (let depth = path.length; depth > 0; depth--) {
    const parent = document.getIn(path.slice(0, depth - 1), true)
    const key = isMap(parent)
      ? parent.items.find((pair) => isScalar(pair.key) && String(pair.key.value) === path[depth - 1])?.key
      : document.getIn(path.slice(0, depth), true)
    if (isNode(key) && key.range) return key.range[0]
  }
  return 0
}
