import type { Step, Token } from '../../shared/analysis/model'
import { exchangeOf } from '../../shared/checks/evidence/chain'

import { asNumber, asString, type JsonObject, parseJsonObject } from '../../shared/json'
import { decodeJwt } from '../../shared/tokens/jwt'
import type { AuthServer } from '../client/discover-server'
import { type SignInOptions, signIn } from '../client/sign-in/sign-in'
import { describeAnswer, isSuccess } from '../client/stop'
import { type Params, type PostOptions, sendTokenRequest } from '../client/token-request'
import type { Sent } from '../net/transport'
import { type Bench, Unpaired } from './bench'

// Makes a request of the good run again, with new values in place of those that work only once.

const CREDENTIALS = ['client_id', 'client_secret', 'client_assertion', 'client_assertion_type']
const MADE_FOR_EACH_SIGN_IN = [
  'state',
  'nonce',
  'code_challenge',
  'code_challenge_method',
  'request_uri',
  'redirect_uri',
]
const MEMBERS: Partial<Record<Token['role'], string>> = { 'id-token': 'id_token', 'refresh-token': 'refresh_token' }
const NEARLY_OVER_SECONDS = 15

export function paramsOf(params: URLSearchParams, without: string[] = []): Params {
  const names = [...new Set(params.keys())].filter((name) => !CREDENTIALS.includes(name) && !without.includes(name))
  return Object.fromEntries(
    names.map((name) => [name, params.getAll(name).length > 1 ? params.getAll(name) : (params.get(name) ?? '')]),
  )
}

export function serverOf({ session }: Bench, step: Step): AuthServer {
  const server =
    session.servers.get(step.server?.issuer ?? '') ??
    [...session.servers.values()].find(({ metadata }) =>
      Object.values(metadata).includes(step.hop.request.url.split('?')[0]),
    )
  if (!server) throw new Unpaired('The server of this request is not one that the client discovered.')
  return server
}

export function answerIn(sent: Sent): JsonObject {
  return parseJsonObject(sent.hop.response?.body) ?? {}
}

/** Sends these parameters to the step's server, as the step's client. */
export async function post(bench: Bench, step: Step, params: Params, options: PostOptions = {}): Promise<Sent> {
  const sent = await sendTokenRequest(bench.session, serverOf(bench, step), params, {
    dpop: Boolean(step.sent.proof),
    ...options,
  })
  const rotated = params.refresh_token && !options.client && asString(answerIn(sent).refresh_token)
  if (rotated) bench.refreshTokens.set(serverOf(bench, step), rotated)
  return sent
}

export interface Variation {
  /** Replaces parameters of the sign-in, if there is one. */
  signIn?: Params
  user?: SignInOptions['user']
}

async function freshCode(bench: Bench, step: Step, { signIn: changes, user }: Variation): Promise<Params> {
  const asked = paramsOf(step.signIn?.params ?? new URLSearchParams(), MADE_FOR_EACH_SIGN_IN)
  const { response, verifier, redirectUri } = await signIn(
    bench.session,
    serverOf(bench, step),
    { ...asked, ...changes },
    { user },
  )
  return { code: response.get('code') ?? undefined, code_verifier: verifier, redirect_uri: redirectUri }
}

export function latestRefreshToken(bench: Bench, step: Step): string | undefined {
  const holder = bench.model.steps.findLast(
    (other) =>
      other.server === step.server && other.hop.sender === 'client' && (other.refreshToken ?? other.sent.refresh),
  )
  return bench.refreshTokens.get(serverOf(bench, step)) ?? (holder?.refreshToken ?? holder?.sent.refresh)?.value
}

/** The step's parameters, ready to be sent once more. */
export async function freshParams(bench: Bench, step: Step, variation: Variation = {}): Promise<Params> {
  const params = paramsOf(step.params)
  const { code, deviceCode, refresh, assertion, subject } = step.sent
  const exchange = exchangeOf(assertion, bench.model)
  if (deviceCode) throw new Unpaired('It would take a new device sign-in.')
  if (code) return { ...params, ...(await freshCode(bench, step, variation)) }
  if (refresh) return { ...params, refresh_token: latestRefreshToken(bench, step) }
  if (exchange) return { ...params, assertion: await newToken(bench, exchange) }
  return subject ? { ...params, subject_token: await liveToken(bench, subject) } : params
}

/** Repeats a token request that ought to succeed, and gives the answer. */
export async function obtain(
  bench: Bench,
  step: Step,
  changes: Params = {},
  variation: Variation = {},
): Promise<JsonObject> {
  const sent = await post(bench, step, { ...(await freshParams(bench, step, variation)), ...changes })
  const answer = answerIn(sent)
  if (!isSuccess(sent) || !answer.access_token)
    throw new Unpaired(`The token that it needs was not issued at hop ${sent.index + 1}: ${describeAnswer(sent)}`)
  return answer
}

export async function newToken(bench: Bench, step: Step, changes?: Params, variation?: Variation): Promise<string> {
  return String((await obtain(bench, step, changes, variation)).access_token)
}

export function memberFor(token: Token): string {
  return MEMBERS[token.role] ?? 'access_token'
}

/** Seconds until a token expires, by the clock of the server that answered `step`. */
export function secondsLeft(value: string, step: Step, expiresIn?: unknown): number | undefined {
  const expiry = asNumber(decodeJwt(value)?.claims?.exp)
  return expiry === undefined
    ? asNumber(Number(expiresIn ?? Number.NaN))
    : expiry - Date.now() / 1000 - (step.clockOffset ?? 0)
}

/** The client's own request for a token, which a server in between may have fetched for it. */
export function requestFor({ model }: Bench, token: Token | undefined): Step | undefined {
  return model.steps.find(
    ({ hop, issued, idToken }) => hop.sender === 'client' && token && (issued === token || idToken === token),
  )
}

/** The run's own token while it lasts, and after that a new one like it. */
export async function liveToken(bench: Bench, token: Token): Promise<string> {
  const issuing = requestFor(bench, token)
  const lifetime = Number(issuing?.json?.expires_in)
  if (!issuing || !lifetime) return token.value
  const held = bench.renewed.get(token) ?? { value: token.value, issuedAt: issuing.hop.startedAt }
  if ((Date.now() - held.issuedAt) / 1000 < lifetime - NEARLY_OVER_SECONDS) return held.value
  const value = String((await obtain(bench, issuing))[memberFor(token)])
  bench.renewed.set(token, { value, issuedAt: Date.now() })
  return value
}

export type Alteration = (params: Params) => Params | Promise<Params>

/** The usual pair: the step as it was, then the step with one change. Each gets one-time values of its own. */
export async function vary(
  bench: Bench,
  step: Step,
  change: string,
  alter: Alteration,
  options?: PostOptions,
): Promise<void> {
  const right = await freshParams(bench, step)
  await bench.control(() => post(bench, step, right))
  const fresh = await freshParams(bench, step)
  const wrong = { ...fresh, ...(await alter(fresh)) }
  await bench.probe(change, () => post(bench, step, wrong, options))
}

/** The control spends a one-time value, and the probe sends it again. */
export async function replay(bench: Bench, step: Step, change: string): Promise<void> {
  const params = await freshParams(bench, step)
  await bench.control(() => post(bench, step, params))
  await bench.probe(change, () => post(bench, step, params))
}

export const unchanged: Alteration = () => ({})
