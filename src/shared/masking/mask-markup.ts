import { Parser } from 'htmlparser2'
import { escapeMarkup } from '../markup'
import { type FieldKind, isSecretKind } from './field-names'
import { maskFreeText } from './mask-free-text'
import type { Masker } from './masker'

const SECRET_ELEMENTS = /^(?:SignatureValue|CipherValue|BinarySecret)$/
const PERSONAL_ELEMENTS = /^(?:NameID|AttributeValue)$/

/** HTML or XML. A tag is written anew only when one of its attributes held a secret. */
export function maskMarkup(source: string, masker: Masker): string {
  const ending = missingEnding(source)
  const markup = source + ending
  let result = ''
  let copied = 0
  let textKind: FieldKind = 'plain'

  function copyText(end: number): void {
    const text = markup.slice(copied, end)
    const core = text.trim()
    const isValue = core && (isSecretKind(textKind) || textKind === 'personal')
    const masked = isValue
      ? masker.field(textKind, core)
      : core.startsWith('<')
        ? maskFreeText(core, masker)
        : masker.content(core)
    result += masked === core ? text : text.replace(core, () => masked)
    copied = end
    textKind = 'plain'
  }

  const parser = new Parser(
    {
      onopentag(tag, attributes, implied) {
        if (implied) return
        copyText(Math.max(copied, markup.indexOf('<', parser.startIndex)))
        const original = markup.slice(copied, parser.endIndex + 1)
        result += maskTag(tag, attributes, masker, original.endsWith('/>')) ?? maskFreeText(original, masker)
        copied = parser.endIndex + 1
        textKind = kindOfElement(tag, attributes, masker)
      },
      onclosetag(_, implied) {
        if (!implied && parser.startIndex >= copied) copyText(parser.startIndex)
      },
    },
    { lowerCaseTags: false, lowerCaseAttributeNames: false, recognizeSelfClosing: true },
  )
  parser.end(markup)
  copyText(markup.length)
  return result.slice(0, result.length - ending.length)
}

/** What would close the tag in which a page was cut short, if it was. */
function missingEnding(source: string): string {
  const tail = source.slice(source.lastIndexOf('<'))
  if (!/^<[a-z][^>]*$/i.test(tail)) return ''
  return `${/["']/.exec(tail.replace(/"[^"]*"|'[^']*'/g, ''))?.[0] ?? ''}>`
}

function maskTag(tag: string, attributes: Record<string, string>, masker: Masker, closed: boolean): string | undefined {
  const given = new Map(Object.entries(attributes).map(([name, value]) => [name.toLowerCase(), value]))
  const label = given.get('name') ?? given.get('id') ?? ''
  const isPassword = given.get('type')?.toLowerCase() === 'password'
  if (isPassword && label) masker.passwordFields.add(label)

  let changed = false
  const written = Object.entries(attributes).map(([name, value]) => {
    const isValue = /^(?:value|content)$/i.test(name)
    const kind = isValue && isPassword ? 'password' : masker.kindOf(name)
    const masked =
      isValue && !isPassword
        ? masker.parameter(label, value)
        : masker.field(kind === 'personal' ? 'plain' : kind, value)
    changed ||= masked !== value
    return ` ${maskFreeText(name, masker)}="${escapeMarkup(masked)}"`
  })
  return changed ? `<${tag}${written.join('')}${closed ? '/' : ''}>` : undefined
}

function kindOfElement(tag: string, { name }: Record<string, string>, masker: Masker): FieldKind {
  const local = tag.slice(tag.indexOf(':') + 1)
  if (SECRET_ELEMENTS.test(local)) return 'password'
  if (PERSONAL_ELEMENTS.test(local)) return 'personal'
  if (local.toLowerCase() === 'textarea') return name === 'code' ? 'credential' : masker.kindOf(name ?? '')
  return /^(?:Signature|Assertion|address)$/.test(local) ? 'plain' : masker.kindOf(local)
}
