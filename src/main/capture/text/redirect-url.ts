import { pastedHop, type TextFormat } from './pasted'

/** Also an app's own scheme, as in `com.example.app:/callback?code=…`. */
const URL_LINE = /^(?:location:\s*)?["'<]?((?:https?:\/\/[^\s/]|[a-z][a-z0-9+.-]*:\/(?=\S*[?#]))[^"<>]*?)["'>]?$/i

/** Addresses copied from the browser's bar, one to a line: an authorization request, its response, or both. */
export const redirectUrl: TextFormat = {
  name: 'URL',
  read(text) {
    const lines = text
      .trim()
      .replace(/\n[ \t]*(?=[&?])/g, '')
      .split('\n')
    const urls = lines.map((line) => URL_LINE.exec(line.trim())?.[1]).filter((url) => url !== undefined)
    if (urls.length === 0 || urls.length * 2 < lines.filter((line) => line.trim()).length) return undefined
    const hops = urls.map((url) => {
      const request = { method: 'GET', url: url.replaceAll('&amp;', '&'), headers: [] }
      return { ...pastedHop(request), sender: 'browser' }
    })
    return { hops, notes: [] }
  },
}
