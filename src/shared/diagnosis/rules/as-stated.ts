import { asStrings } from '../../json'
import { differing, nearestOf } from '../near-miss'
import { labelOf, presented } from '../presented'
import { defineRule } from '../rule'
import { birthOf, originOf, overflowsHeader, requestHeader, statusOf, stepAt } from '../steps'
import { speaksOf } from '../topics'
import { pair, quote, quoteAll } from '../wording'

// These rules hold the server's own words against the traffic.

const claimMissing = defineRule({
  id: 'claim-missing',
  on: ['token', 'api'],
  about: ['request'],
  find(inquiry) {
    const { said, model } = inquiry
    if (!/missing|required|absent|lacks|must (have|contain|include)|\bno\b|not (present|found)/i.test(said))
      return undefined
    const named = [
      ...said.matchAll(
        /["'`]([\w:.-]{2,40})["'`]|claims?:? (\w+_\w+|[a-z]{3}\b|email)|\b(\w+_\w+|[a-z]{3}|email|groups|roles) claim/g,
      ),
    ].map((match) => match[1] ?? match[2] ?? match[3] ?? '')
    const one = presented(inquiry).find(({ token }) => token.claims)
    const name =
      /claim|header/i.test(said) &&
      named.find(
        (word) =>
          !['the', 'was', 'not', 'any'].includes(word) &&
          !(word in { ...one?.token.jwt?.header, ...one?.token.claims }),
      )
    if (!one || !name) return undefined
    const source = stepAt(model, one.token.issuedAt)?.sent.subject?.claims
    return {
      hop: birthOf(one.token),
      title: 'The token lacks a claim that the receiver needs',
      summary: `the server wants ${quote(name)}, and the ${labelOf(one)} has none${source?.[name] === undefined ? '' : ': the exchange left it behind'}.`,
      evidence: [`Its claims are ${quote(Object.keys(one.token.claims ?? {}).join(', '))}.`],
      fix: `Have its issuer include ${quote(name)}.`,
      certainty: 'likely',
    }
  },
})

const COMPARED_PARAMETERS = ['redirect_uri', 'resource', 'audience', 'client_id']
const COMPARED_CLAIMS = ['iss', 'aud', 'sub']

const expectsNearMiss = defineRule({
  id: 'server-expects-other-value',
  on: ['token', 'api', 'authorization'],
  about: ['audience', 'issuer', 'redirect', 'client'],
  find(inquiry) {
    const { step, said, model } = inquiry
    const stated = said
      .split(/[\s'"`,[\]]+/)
      .map((word) => word.replace(/[.)]+$/, ''))
      .filter((word) => /[:@]./.test(word))
    const request = step.client ? step : (stepAt(model, step.signIn?.requestAt) ?? step)
    const sent = [
      ...COMPARED_PARAMETERS.flatMap((name) =>
        request.params.getAll(name).map((value) => ({ name, value, hop: request.index })),
      ),
      ...presented(inquiry).flatMap(({ token }) =>
        COMPARED_CLAIMS.flatMap((name) =>
          asStrings(token.claims?.[name]).map((value) => ({ name, value, hop: birthOf(token) })),
        ),
      ),
    ]
    for (const { name, value, hop } of sent) {
      const expected = nearestOf(
        value,
        stated.filter((word) => !sent.some((one) => one.value === word)),
      )
      if (!expected) continue
      return {
        hop,
        title: 'The server expects a slightly different value',
        summary: `${quote(name)} is ${quote(value)}, but the server's error names ${quote(expected)}${differing(value, expected)}.`,
        mismatch: pair(name, value, 'In the error', expected),
        fix: 'Make the two identical, at whichever end is wrong.',
        certainty: 'likely',
      }
    }
    return undefined
  },
})

const headerStripped = defineRule({
  id: 'header-stripped',
  on: ['api'],
  about: ['request'],
  find({ step, said }) {
    const saysNone =
      /\b(missing|no) (an? )?(authorization|bearer|access token|token|credentials)|(header|token) (is |was )?(missing|required|not (provided|found|present))/i.test(
        said,
      )
    if (!saysNone || !step.sent.access || !requestHeader(step, 'authorization')) return undefined
    return {
      hop: step.index,
      title: 'The token is lost on the way to the API',
      summary:
        'the request has an `Authorization` header, but the API says that it got none, so something between the two removes it.',
      fix: 'Have the gateway, CDN or web server forward `Authorization`.',
      certainty: 'likely',
    }
  },
})

/** Common web servers refuse a header line from about this length. */
const LONG_HEADER = 4096

const tooLarge = defineRule({
  id: 'token-too-large',
  on: ['api'],
  about: ['request'],
  find({ step, model, said }) {
    const token = step.sent.access
    const length = token && model.secret(token.value).length
    const saysSo = statusOf(step) === 431 || /too (large|long)/i.test(said)
    if (!token || !length || length < LONG_HEADER || !(saysSo || overflowsHeader(step))) return undefined
    const sizes = Object.entries(token.claims ?? {}).map(
      ([name, value]) => [name, JSON.stringify(value).length] as const,
    )
    const largest = sizes
      .sort((a, b) => b[1] - a[1])
      .slice(0, 1)
      .map(([name]) => name)
    return {
      hop: birthOf(token),
      title: 'The token is too large for a header',
      summary: `the access token has ${length} characters, and the server answers ${statusOf(step)}${largest.length > 0 ? `; its largest claim is ${quoteAll(largest)}` : ''}.`,
      fix: "Put fewer claims in the token, or raise the server's limit on headers.",
      spec: 'RFC 6585 §5',
      certainty: saysSo ? 'proven' : 'likely',
    }
  },
})

export const byPolicy = defineRule({
  id: 'refused-by-policy',
  on: ['token', 'authorization', 'api', 'registration'],
  about: ['policy'],
  find({ step, said }) {
    if (!speaksOf(said, ['policy'])) return undefined
    return {
      hop: step.index,
      title: 'The server refuses by a decision of its own',
      summary: `nothing in the request looks malformed, and ${quote(originOf(step))} gives its reason: ${quote(said)}.`,
      fix: "Take this up with the server's administrator: the user, client or trust must change there, not in the request.",
      // The server's words are all that there is, so any cause that the traffic shows comes first.
      certainty: 'possible',
    }
  },
})

export const AS_STATED_RULES = [tooLarge, headerStripped, expectsNearMiss, claimMissing]
