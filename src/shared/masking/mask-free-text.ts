import { splitBasic } from '../analysis/credentials'
import { formDecode, formEncode } from '../tokens/encoding'
import { PRIVATE_JWK_MEMBERS } from '../tokens/jwk'
import { decodeJwt } from '../tokens/jwt'
import { isSecretKind, looksRandom } from './field-names'
import { maskAuthorization, maskHeader } from './mask-headers'
import { maskUserinfo } from './mask-url'
import type { Masker } from './masker'
import { isMasked } from './placeholder'

type Pass = (text: string, masker: Masker) => string

const privateKeys: Pass = (text, masker) =>
  text.replace(
    /(-----BEGIN [A-Z ]{0,30}PRIVATE KEY-----\s*)((?:[^-]|-(?!----))*)/g,
    (_, begin: string, key: string) => `${begin}${masker.hide(key.trim(), 'password')}\n`,
  )

const userinfo: Pass = (text, masker) =>
  text.replace(/:\/\/([^\s/?#"'<>]{1,2000})@/g, (_, info: string) => `://${maskUserinfo(info, masker)}@`)

const schemes: Pass = (text, masker) =>
  text.replace(/\b(Bearer,?|DPoP|Basic) ([\w.~+/-]{8,}={0,2})(?![\w=])/gi, (whole, scheme: string, value: string) =>
    looksRandom(value) || (scheme === 'Basic' && splitBasic(value))
      ? scheme + maskAuthorization(whole.replace(',', ''), masker).slice(scheme.replace(',', '').length)
      : whole,
  )

/** As in a command line or a request that an error page quotes. */
const quotedRequests: Pass = (text, masker) =>
  text
    .replace(
      /(\s(?:-u|--user) ['"]?)([^\s'":]*:[^\s'"]+)/g,
      (_, flag: string, pair: string) => flag + maskUserinfo(pair, masker),
    )
    .replace(/\b((?:set-)?cookie): ([^\r\n'"<]+)/gi, (_, name: string, value: string) =>
      maskHeader([name, value], masker).join(': '),
    )

const SHORTEST_HEADER = 'eyJhbGciOiJ4In0'.length

const jwts: Pass = (text, masker) =>
  text.replace(/[\w.-]{20,}/g, (run) => {
    const parts = run.split('.')
    for (let at = 0; at + 2 < parts.length; at++) {
      const first = parts[at] ?? ''
      // How base64 begins `{"`, `{ ` and `{` with a line break.
      const start = first.search(/eyJ|eyA|ew[o0]/)
      if (start < 0 || first.length - start < SHORTEST_HEADER) continue
      const token = (count: number) => [first.slice(start), ...parts.slice(at + 1, at + count)].join('.')
      const count = decodeJwt(token(5))?.header.enc && at + 5 <= parts.length ? 5 : 3
      if (!decodeJwt(token(count))) continue
      const masked = (first.slice(0, start) + masker.secret(token(count), 'credential')).split('.')
      for (const [offset, part] of masked.entries()) parts[at + offset] = part
      at += count - 1
    }
    return parts.join('.')
  })

const NAMED = /(?<![\w.-])([\w.-]{1,60})(?:\\?["']|&quot;)? ?[=:] ?(\\?["']|&quot;)?/g
const BARE = /[^\s&"'<>;,\\)]*/y
const QUOTED = /(?:(?!&quot;)[^"'\\\n]|\\[^"'\n])*/y

/** `name=value`, `"name": "value"` and their likes, as scripts, logs and error messages write them. */
const namedValues: Pass = (text, masker) => {
  let result = ''
  let copied = 0
  for (const { 0: lead, 1: written = '', 2: quote, index } of text.matchAll(NAMED)) {
    if (index < copied) continue
    const name = written.replace(/^u0026/, '')
    const kind = masker.kindOf(name)
    const isPersonal = kind === 'personal' && masker.settings.personal
    const isKey = PRIVATE_JWK_MEMBERS.includes(name)
    const start = index + lead.length
    const mayBeUrl = /^(?:https?%3A|%2F)/i.test(text.slice(start, start + 8))
    if (!isSecretKind(kind) && !isPersonal && !isKey && !mayBeUrl && name !== 'code') continue

    const pattern = quote ? QUOTED : BARE
    pattern.lastIndex = start
    const raw = pattern.exec(text)?.[0] ?? ''
    const value = quote ? raw : formDecode(raw)
    // After a colon, as in YAML or a header, prose is as likely as a value.
    if (!quote && !lead.endsWith('=') && (!looksRandom(raw) || isMasked(raw))) continue
    const inUrl = !quote && (/[?&#;]/.test(text.charAt(index - 1)) || name !== written)
    let masked = value
    if (isKey || (name === 'code' && !inUrl))
      masked = looksRandom(value) && (!isKey || quote) ? masker.secret(value, isKey ? 'session' : 'credential') : value
    else if (quote || inUrl || value.length >= 8) masked = masker.parameter(name, value)
    if (masked === value) continue
    result += text.slice(copied, start) + (quote ? masked : formEncode(masked))
    copied = start + raw.length
  }
  return result + text.slice(copied)
}

const emailAddresses: Pass = (text, masker) =>
  masker.settings.personal && text.includes('@')
    ? text.replace(/(?<![\w.+/:-])[\w.+-]{1,64}@[a-z\d-]{1,63}(?:\.[a-z\d-]{1,63}){1,8}/gi, (address) =>
        masker.settings.clientIds.has(address) ? address : masker.personal(address),
      )
    : text

const PASSES = [privateKeys, userinfo, schemes, quotedRequests, jwts, namedValues, emailAddresses]

/** Text of no known format: secrets are found by their shape, by the name before them, or as echoes. */
export function maskFreeText(text: string, masker: Masker): string {
  if (text.length < 6) return text
  return masker.vault.hideEchoes(PASSES.reduce((current, pass) => pass(current, masker), text))
}
