import { PRIVATE_JWK_MEMBERS } from '../tokens/jwk'
import { type FieldKind, isSecretKind, looksRandom } from './field-names'
import { maskFreeText } from './mask-free-text'
import type { Masker } from './masker'

interface Scope {
  isObject: boolean
  /** The name under which the next value stands. A list's items stand under the list's. */
  name: string
  /** Set inside an object that is secret or personal as a whole. */
  inherited?: FieldKind
  members: Map<string, string>
  /** The name under which it stands itself. */
  label: string
}

interface Piece {
  start: number
  end: number
  text: string
  /** Absent for a member's name. */
  place?: { name: string; scope: Scope }
}

const NEXT = /["{}[\]]|[^\s"{}[\]:,]+/g
const COLON = /\s*:/y

/** Scans rather than parses, so that layout and repeated members survive, and a body that was cut short is masked too. */
export function maskJson(json: string, masker: Masker): string {
  let result = ''
  let copied = 0
  for (const { start, end, text, place } of piecesOf(json, masker)) {
    const quoted = json[start] === '"'
    let masked: string
    if (!place) masked = text.length > 16 ? maskFreeText(text, masker) : text
    else {
      const kind = kindOf(place.name, text, place.scope, masker)
      const isQuantity = !quoted && (kind === 'credential' || kind === 'session' || /^(?:true|false|null)$/.test(text))
      masked = isQuantity && text.length < 16 ? text : masker.field(kind, text)
    }
    if (masked === text) continue
    result += json.slice(copied, start) + JSON.stringify(masked)
    copied = end
  }
  return result + json.slice(copied)
}

function piecesOf(json: string, masker: Masker): Piece[] {
  const pieces: Piece[] = []
  const outer: Scope[] = []
  let scope: Scope = { isObject: false, name: '', label: '', members: new Map() }
  for (let at = 0; ; ) {
    NEXT.lastIndex = at
    const found = NEXT.exec(json)
    if (!found) return pieces
    const { 0: mark, index: start } = found
    at = mark === '"' ? endOfString(json, start) : start + mark.length
    if (mark === '{' || mark === '[') {
      const kind = masker.kindOf(scope.name)
      const whole = mark === '{' && /^(?:address|credentials?|secrets?|cookies)$/.test(scope.name) ? kind : undefined
      outer.push(scope)
      scope = {
        isObject: mark === '{',
        name: scope.name,
        label: scope.name,
        inherited: whole ?? scope.inherited,
        members: new Map(),
      }
    } else if (mark === '}' || mark === ']') scope = outer.pop() ?? scope
    else {
      const text = mark === '"' ? unquote(json.slice(start, at)) : mark
      COLON.lastIndex = at
      const isName = scope.isObject && COLON.test(json)
      if (isName) scope.name = text
      else scope.members.set(scope.name, text)
      pieces.push({ start, end: at, text, place: isName ? undefined : { name: scope.name, scope } })
    }
  }
}

function endOfString(json: string, start: number): number {
  for (let at = start + 1; at < json.length; at++) {
    if (json[at] === '\\') at++
    else if (json[at] === '"') return at + 1
  }
  return json.length
}

function unquote(literal: string): string {
  try {
    return JSON.parse(literal)
  } catch {
    return literal.replace(/^"|"$/g, '')
  }
}

function kindOf(name: string, value: string, { members, inherited, label }: Scope, masker: Masker): FieldKind {
  if (PRIVATE_JWK_MEMBERS.includes(name) && (members.has('kty') || (name === 'd' && looksRandom(value))))
    return 'password'
  // Elsewhere `code` names an error.
  if (name === 'code') {
    const inProtocol = ['grant_type', 'code_verifier', 'redirect_uri', 'state'].some((other) => members.has(other))
    return inProtocol || looksRandom(value) ? 'credential' : 'plain'
  }
  if (name === 'value') {
    const labels = [label, ...['name', 'type', 'key', 'id'].map((key) => members.get(key) ?? '')].map((text) =>
      masker.kindOf(text),
    )
    return labels.find(isSecretKind) ?? inherited ?? 'plain'
  }
  const kind = masker.kindOf(name)
  return kind === 'plain' && name !== 'type' ? (inherited ?? kind) : kind
}
