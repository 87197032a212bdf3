import { parseMessages } from './http-messages'
import { type TextFormat, UNKNOWN_HOST } from './pasted'

export const rawHttp: TextFormat = {
  name: 'raw HTTP',
  read(text) {
    const hops = parseMessages(text)
    if (hops.length === 0) return undefined
    const hostless = hops.some(({ request }) => request.url.startsWith(`https://${UNKNOWN_HOST}`))
    return {
      hops,
      notes: hostless ? [`The text does not say where some requests went: they are shown as ${UNKNOWN_HOST}.`] : [],
    }
  },
}
