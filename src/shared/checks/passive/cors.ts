import type { Step } from '../../analysis/model'
import { headerValues } from '../../http/headers'
import { cite, defineCheck, fail, pass, warn } from '../define'
import { distributedLinks } from '../evidence/challenges'
import {
  API_CALLS,
  hasResponseHeaders,
  isRecovered,
  requestHeader,
  responseHeader,
  TOKEN_REQUESTS,
} from '../evidence/traffic'
import { differ, quote, quoteAll } from '../wording'

/** The page's origin, when a script on it made this call to another origin. */
function callingOrigin(step: Step): string | undefined {
  const origin = requestHeader(step, 'origin')
  const byScript = (requestHeader(step, 'sec-fetch-mode') ?? 'cors') === 'cors'
  return byScript && origin?.startsWith('http') && origin !== step.url?.origin && hasResponseHeaders(step)
    ? origin
    : undefined
}

function names(values: string[]): string[] {
  return values.flatMap((value) => value.toLowerCase().split(/\s*,\s*/)).filter(Boolean)
}

function unlisted(step: Step, listHeader: string, wanted: string[]): string[] {
  const listed = new Set(names(headerValues(step.hop.response?.headers, listHeader)))
  // With cookies, the star is taken as a header's name.
  if (listed.has('*') && requestHeader(step, 'cookie') === undefined) return []
  return wanted.filter((name) => !listed.has(name.toLowerCase()))
}

export const corsExposed = defineCheck({
  id: 'cors-exposed',
  title: 'A script can read the headers that it needs',
  spec: cite('RFC 9449', '7.1'),
  requirements: ['RFC6750-2', 'RFC9449-5'],
  why: 'A browser hides response headers from a script on another origin, so the client never sees the challenge or nonce.',
  fix: 'List `WWW-Authenticate`, `Link` and `DPoP-Nonce` in `Access-Control-Expose-Headers`, on errors too.',
  on: [...API_CALLS, ...TOKEN_REQUESTS, 'pushed-authorization', 'userinfo'],
  judge(step) {
    const origin = callingOrigin(step)
    const needed = [
      step.challenges.length > 0 && 'WWW-Authenticate',
      distributedLinks(step) !== undefined && 'Link',
      responseHeader(step, 'dpop-nonce') !== undefined && 'DPoP-Nonce',
    ].filter((name) => name !== false)
    if (!origin || needed.length === 0) return undefined
    const hidden = unlisted(step, 'access-control-expose-headers', needed)
    if (hidden.length === 0) return pass(`The response exposes ${quoteAll(needed)}.`)
    const exposed = responseHeader(step, 'access-control-expose-headers') ?? ''
    return warn(
      `The page at ${quote(origin)} cannot read ${quoteAll(hidden)}, which \`Access-Control-Expose-Headers\` does not list.`,
      differ(['Access-Control-Expose-Headers', exposed], ['Needed', hidden.join(', ')]),
    )
  },
})

export const corsAllowed = defineCheck({
  id: 'cors-allowed',
  title: 'The server lets the page call it',
  spec: cite('RFC 9700', '2.6'),
  requirements: ['RFC6750-1', 'RFC6749-7'],
  why: 'A browser drops a request, or its answer, unless the server allows the origin and each added header.',
  fix: "Allow the page's origin, answer `OPTIONS` without asking for a token, and list each header that the page sends in `Access-Control-Allow-Headers`.",
  on: [
    ...API_CALLS,
    ...TOKEN_REQUESTS,
    'preflight',
    'resource-metadata',
    'server-metadata',
    'registration',
    'userinfo',
  ],
  judge(step, model) {
    const origin = callingOrigin(step)
    if (!origin) return undefined
    const isPreflight = step.kind === 'preflight'
    const blocked = isPreflight && !isRecovered(step, model) ? fail : warn
    if (isPreflight && !step.ok)
      return blocked(`The preflight got ${step.hop.response?.status}, so the browser never sends the request.`)
    const allowed = responseHeader(step, 'access-control-allow-origin')
    if (allowed !== '*' && allowed !== origin) {
      return blocked(
        `\`Access-Control-Allow-Origin\` ${allowed ? `is ${quote(allowed)}` : 'is missing'}, so the page at ${quote(origin)} gets no answer.`,
        differ(['Access-Control-Allow-Origin', allowed ?? ''], ['Origin', origin]),
      )
    }
    const asked = names(headerValues(step.hop.request.headers, 'access-control-request-headers'))
    const refused = unlisted(step, 'access-control-allow-headers', asked)
    return refused.length > 0
      ? blocked(
          `\`Access-Control-Allow-Headers\` leaves out ${quoteAll(refused)}, so the browser never sends the request.`,
        )
      : pass(`The server allows ${quote(origin)}.`)
  },
})
