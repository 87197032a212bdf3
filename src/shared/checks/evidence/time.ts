import type { Model, Step, Token } from '../../analysis/model'
import { asNumber } from '../../json'
import { type Details, fail, pass, type Ruling, unknown, warn } from '../define'
import { differ, duration, instant, quote } from '../wording'
import { isAccepted, isRecovered, isRefused, responseHeader, stepAt, stepIndex } from './traffic'

/** The "few minutes" that RFC 7519 §4.1.4 lets a server allow for clocks that disagree. */
export const LEEWAY_SECONDS = 300
/** `Date` has whole seconds, and a request takes time to arrive. */
const ROUNDING_SECONDS = 2
/** As seconds this is the year 5138; as milliseconds, 1973. */
const MILLISECONDS_FROM = 1e11

/** What is wrong with a token's times whatever the clock says. */
export function timeClaimsFlaw({ claims }: Token): Ruling | undefined {
  for (const name of ['exp', 'nbf', 'iat']) {
    const value = claims?.[name]
    if (value === undefined) continue
    if (typeof value !== 'number') return fail(`${quote(name)} is ${quote(value)}, not a number of seconds.`)
    if (value > MILLISECONDS_FROM) {
      return fail(
        `${quote(name)} is ${quote(value)}, which is in milliseconds. It must be in seconds.`,
        differ([name, String(value)], ['In seconds', String(Math.floor(value / 1000))]),
      )
    }
  }
  const [exp, iat] = [asNumber(claims?.exp), asNumber(claims?.iat)]
  if (exp === undefined || iat === undefined || exp >= iat) return undefined
  return fail(
    `It expired before it was issued: \`exp\` is ${duration(iat - exp)} before \`iat\`.`,
    differ(['exp', instant(exp)], ['iat', instant(iat)]),
  )
}

export function secondsToLive(issuing: Step | undefined): number | undefined {
  const stated = issuing?.json?.expires_in ?? issuing?.signIn?.response?.get('expires_in')
  return asNumber(typeof stated === 'string' ? Number(stated) : stated) || undefined
}

/** By `exp`, or else by the `expires_in` that came with it. */
export function expiryOf(token: Token, model: Model): number | undefined {
  const issuing = stepAt(model, token.issuedAt)
  const lifetime = issuing?.issued === token && !isUntimed(issuing) ? secondsToLive(issuing) : undefined
  return asNumber(token.claims?.exp) ?? (issuing && lifetime !== undefined ? issuing.time + lifetime : undefined)
}

export function isUntimed(step: Step): boolean {
  return step.hop.untimed === true && responseHeader(step, 'date') === undefined
}

export function isExpired(token: Token, step: Step, model: Model): boolean {
  return !isUntimed(step) && step.time >= (expiryOf(token, model) ?? Number.POSITIVE_INFINITY)
}

export function againstClock(name: string, moment: number, step: Step): Details {
  const { clockOffset, time } = step
  const skew =
    clockOffset !== undefined && Math.abs(clockOffset) > 30
      ? [
          `By its \`Date\` header, the server's clock is ${duration(clockOffset)} ${clockOffset > 0 ? 'ahead of' : 'behind'} the sender's.`,
        ]
      : []
  return {
    ...differ(
      [name, instant(moment)],
      [clockOffset === undefined ? 'Time of the request' : "Server's Date", instant(time)],
    ),
    evidence: [`${quote(name)} is ${quote(Math.floor(moment))}.`, ...skew],
  }
}

const issuances = stepIndex(({ issued }) => (issued?.role === 'access-token' ? issued.server?.issuer : undefined))

function judgeExpired(name: string, token: Token, expiry: number, step: Step, model: Model, lasting: boolean): Ruling {
  const late = step.time - expiry
  const stated = token.claims?.exp !== undefined
  const details = againstClock(stated ? 'exp' : 'End of expires_in', expiry, step)
  const expired = `The ${name} had expired ${duration(late)} before`
  if (isAccepted(step)) {
    // With no `Date`, the time is the sender's, and it may be the sender's clock that is wrong.
    const proven = stated && late > LEEWAY_SECONDS && step.clockOffset !== undefined
    return (proven ? fail : warn)(`${expired}, and the server still took it.`, details)
  }
  const isRenewed = token === step.sent.access && issuances.after(model, token.server?.issuer, step) !== undefined
  if (!lasting && (isRenewed || isRecovered(step, model))) return pass(`${expired}. The client got a new one.`)
  return (stated || isRefused(step) ? fail : warn)(`${expired} it was sent.`, details)
}

function judgeEarly(name: string, token: Token, step: Step, model: Model): Ruling | undefined {
  const field = token.claims?.nbf === undefined ? 'iat' : 'nbf'
  const start = asNumber(token.claims?.[field])
  if (start === undefined || start - step.time <= ROUNDING_SECONDS) return undefined
  const early = start - step.time
  const message = `The ${name} ${field === 'nbf' ? 'is not valid until' : 'is dated'} ${duration(early)} after it was sent.`
  const details = againstClock(field, start, step)
  // Few servers mind an `iat` that is a little ahead.
  const explainsRefusal = isRefused(step) && !isRecovered(step, model) && (field === 'nbf' || early > 60)
  if (explainsRefusal) return fail(message, details)
  return early > 60 ? warn(message, details) : undefined
}

/** Whether a token was within its lifetime at the hop that sent it. `lasting`: no later token made up for it. */
export function judgeLifetime(
  name: string,
  token: Token | undefined,
  step: Step,
  model: Model,
  { lasting = false } = {},
): Ruling | undefined {
  if (!token) return undefined
  if (isUntimed(step)) return unknown('The source does not say when this request was made.')
  if (timeClaimsFlaw(token) && (asNumber(token.claims?.exp) ?? Number.POSITIVE_INFINITY) > step.time) {
    return unknown(`The ${name}'s times are malformed, so its lifetime cannot be judged.`)
  }
  const expiry = expiryOf(token, model)
  if (expiry !== undefined && step.time >= expiry) return judgeExpired(name, token, expiry, step, model, lasting)
  return (
    judgeEarly(name, token, step, model) ??
    (expiry === undefined
      ? unknown(`The trace does not show when the ${name} expires.`)
      : pass(`The ${name} had ${duration(expiry - step.time)} left.`))
  )
}
