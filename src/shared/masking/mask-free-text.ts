import { splitBasic } from '../analysis/credentials'
import { decodeJwt } from '../tokens/jwt'
import { looksRandom } from './field-names'
import { maskAuthorization, maskHeader } from './mask-headers'
import { maskNamedValues } from './mask-named-values'
import { maskUserinfo } from './mask-url'
import type { Masker } from './masker'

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

const emailAddresses: Pass = (text, masker) =>
  masker.settings.personal && text.includes('@')
    ? text.replace(/(?<![\w.+/:-])[\w.+-]{1,64}@[a-z\d-]{1,63}(?:\.[a-z\d-]{1,63}){1,8}/gi, (address) =>
        masker.settings.clientIds.has(address) ? address : masker.personal(address),
      )
    : text

const PASSES = [privateKeys, userinfo, schemes, quotedRequests, jwts, maskNamedValues, emailAddresses]

/** Text of no known format: secrets are found by their shape, by the name before them, or as echoes. */
export function maskFreeText(text: string, masker: Masker): string {
  if (text.length < 6) return text
  return masker.vault.hideEchoes(PASSES.reduce((current, pass) => pass(current, masker), text))
}
