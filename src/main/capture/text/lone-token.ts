import { asNumber, parseJsonObject } from '../../../shared/json'
import { decodeJwt } from '../../../shared/tokens/jwt'
import { responseFromBody, STATUS_INFERRED } from './curl'
import { missingRequest, pastedHop, type TextFormat } from './pasted'

const LABEL = /^(authorization:\s*)?((bearer|dpop)\s+|\w+_token\s*[=:]\s*)?["'`]?|["'`]?[,;]?$/gi

/** A JWT with nothing around it, or several, one to a line. */
export const loneToken: TextFormat = {
  name: 'token',
  read(text) {
    const lines = text
      .split('\n')
      .map((line) => line.trim().replace(LABEL, ''))
      .filter(Boolean)
    // E-mail and tickets wrap long lines.
    const tokens = [lines, [lines.join('')]].find((each) => each.length > 0 && each.every(isToken))
    if (!tokens) return undefined
    return {
      hops: tokens.map((token) => pastedHop(missingRequest(token))),
      notes: [
        'A token alone can be decoded but not verified. Add the request that used it, and the answer, for a diagnosis.',
        ...tokens.flatMap(expiryNote),
      ],
    }
  },
}

/** The JSON that a server answered with, copied without its request. */
export const loneBody: TextFormat = {
  name: 'response body',
  read(text) {
    const response = parseJsonObject(text) && responseFromBody(text)
    return response && { hops: [pastedHop(missingRequest(), response)], notes: [STATUS_INFERRED] }
  },
}

function isToken(text: string): boolean {
  return /^[\w.=-]+$/.test(text) && decodeJwt(text) !== undefined
}

function expiryNote(token: string): string[] {
  const expiry = new Date((asNumber(decodeJwt(token)?.claims?.exp) ?? Number.NaN) * 1000)
  return expiry.getTime() < Date.now() ? [`The token expired at ${expiry.toISOString()}, before it was read here.`] : []
}
