import { asNumber, asString, parseJsonObject } from '../../../shared/json'
import { audiencesOf, decodeJwt } from '../../../shared/tokens/jwt'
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
        ...tokens.flatMap(describe),
        'A token alone can be decoded but not verified. Add the request that used it, and the answer, for a diagnosis.',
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

/** Who made it, for whom and until when: nothing that names a person. */
function describe(token: string): string[] {
  const claims = decodeJwt(token)?.claims
  const [issuer, audiences] = [asString(claims?.iss), audiencesOf(claims)]
  const expiry = new Date((asNumber(claims?.exp) ?? Number.NaN) * 1000)
  const facts = [
    issuer && `was issued by ${issuer}`,
    audiences.length > 0 && `is meant for ${audiences.join(' and ')}`,
    expiry.getTime() > 0 && `${expiry.getTime() < Date.now() ? 'expired' : 'expires'} at ${expiry.toISOString()}`,
  ].filter(Boolean)
  return facts.length > 0 ? [`The token ${facts.join(', ')}.`] : []
}
