import { formDecode, formEncode, percentDecode } from '../tokens/encoding'
import { looksRandom } from './field-names'
import { maskFreeText } from './mask-free-text'
import type { Masker } from './masker'

/** Works on the text, not on a parsed `URL`, so that every byte that is no secret stays as it was sent. */
export function maskUrl(url: string, masker: Masker): string {
  const [, address = '', query, fragment] = /^([^?#]*)(?:\?([^#]*))?(?:#(.*))?$/s.exec(url) ?? []
  const route = /^[/!][^?=]*\?/.exec(fragment ?? '')?.[0] ?? ''
  return (
    maskFreeText(address, masker) +
    (query === undefined ? '' : `?${maskPairs(query, masker)}`) +
    (fragment === undefined ? '' : `#${maskFreeText(route, masker)}${maskPairs(fragment.slice(route.length), masker)}`)
  )
}

/** A query or a form. */
export function maskPairs(text: string, masker: Masker): string {
  return text
    .split('&')
    .map((pair) => {
      const split = pair.indexOf('=') + 1
      const name = pair.slice(0, split)
      const value = formDecode(pair.slice(split))
      const masked = split ? masker.parameter(formDecode(name.slice(0, -1)), value) : masker.content(value)
      return (
        (name.length > 16 ? maskFreeText(name, masker) : name) +
        (masked === value ? pair.slice(split) : formEncode(masked))
      )
    })
    .join('&')
}

/** A user name alone is kept unless it is a token, because `https://bank.example@evil.example` is evidence. */
export function maskUserinfo(userinfo: string, masker: Masker): string {
  const [user = '', ...rest] = userinfo.split(':')
  const password = rest.join(':')
  const isToken = looksRandom(user) && !user.includes('.') && !masker.settings.clientIds.has(user)
  const shown = isToken ? masker.hide(user, 'password') : user
  return rest.length > 0 ? `${shown}:${masker.secret(percentDecode(password) ?? password, 'password')}` : shown
}
