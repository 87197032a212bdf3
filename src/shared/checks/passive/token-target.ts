import type { Model, Step, Token } from '../../analysis/model'
import { parseUrl, resourceCovers, withoutQuery } from '../../http/url'
import { audiencesOf } from '../../tokens/jwt'
import { cite, defineCheck, fail, pass, unknown, warn } from '../define'
import { publishedIssuer } from '../evidence/issuers'
import { nameAt } from '../evidence/targets'
import { isExpired } from '../evidence/time'
import { isAccepted, isRecovered, isRefused, perModel, stepAt, stepIndex } from '../evidence/traffic'
import { claim, mappedAudiences, whyUnreadable } from '../evidence/values'
import { differ, quote, quoteAll } from '../wording'

const MOST_AUDIENCES = 20

function audienceKeys({ resource, sent }: Step): string[] {
  return audiencesOf(sent.access?.claims)
    .slice(0, MOST_AUDIENCES)
    .map((audience) => `${resource?.identifier} ${audience}`)
}

const acceptedAudiences = stepIndex((step) =>
  step.kind === 'resource' && isAccepted(step) ? audienceKeys(step) : undefined,
)
const advertised = perModel(
  ({ resources }) => new Set(resources.filter(({ advertised }) => advertised).map(({ identifier }) => identifier)),
)

/** The API found fault with the token itself, and its age or scope does not explain that. */
function isUnexplainedRefusal(token: Token, step: Step, model: Model): boolean {
  const otherCause =
    /scope|authentication|dpop/.test(step.oauthError?.code ?? '') ||
    isExpired(token, step, model) ||
    token.signature.status === 'invalid'
  return isRefused(step) && !otherCause && !isRecovered(step, model)
}

/** Whether an audience that differs from the API's name cannot be just another name for it. */
function isSurelyForeign(token: Token, step: Step, model: Model): boolean {
  if (audienceKeys(step).some((key) => acceptedAudiences.first(model, key))) return false
  const client = claim(token, 'client_id') ?? claim(token, 'azp') ?? stepAt(model, token.issuedAt)?.client?.id
  const audiences = audiencesOf(token.claims)
  return (
    /\baud(ience)?s?\b/i.test(step.oauthError?.description ?? '') ||
    audiences.every((audience) => audience === client) ||
    (step.resource?.advertised === true &&
      audiences.every((audience) => parseUrl(audience)?.protocol.startsWith('http')))
  )
}

export const tokenAudience = defineCheck({
  id: 'token-audience',
  title: 'The token is addressed to the API that gets it',
  spec: cite('RFC 9068', '4'),
  requirements: ['RFC9068-2', 'RFC9700-9', 'RFC6750-1', 'DIST-19', 'RI-15'],
  why: 'An API must refuse a token meant for another, or any API could replay the tokens that it receives.',
  fix: 'Ask for a token for this API, by `resource` or `audience`. If the two sides use another name, declare it in `audienceMappings`.',
  on: 'resource',
  judge(step, model) {
    const { resource, sent, hop } = step
    const token = sent.access
    if (!token || !resource || token.role !== 'access-token') return undefined
    if (!token.claims) return unknown(`${whyUnreadable(token, 'token')} Its audience is unknown.`)
    const audiences = audiencesOf(token.claims)
    const { identifier, resourceUri } = nameAt(resource, step, model)
    const name = resourceUri ?? identifier
    const mapped = [name, hop.request.url].flatMap((key) => mappedAudiences(model, key))
    const found = audiences.length > 0 ? `is addressed to ${quoteAll(audiences)}` : 'has no `aud`'
    const covers = audiences.some((audience) => resourceCovers(audience, hop.request.url))
    const refused = isUnexplainedRefusal(token, step, model)
    const isExact = audiences.some((audience) => audience === name || mapped.includes(audience))
    if (isExact || (covers && resourceUri === undefined && !(refused && resource.advertised)))
      return pass(`The token ${found}.`)

    const called = withoutQuery(hop.request.url)
    const alias = resource.advertised && name !== called ? `, which calls itself ${quote(name)}` : ''
    const story = `The token ${found}, but is sent to ${quote(called)}${alias}.`
    const details = { ...differ(['aud', audiences], ['The API', name]), origin: token.issuedAt }
    const isAnothers =
      resourceUri !== undefined || mapped.length > 0 || audiences.some((audience) => advertised(model).has(audience))
    if (isAccepted(step) && isAnothers) return fail(`${story} The API took it all the same.`, details)
    if (refused && (isAnothers || isSurelyForeign(token, step, model))) return fail(story, details)
    if (isAnothers || audiences.length === 0) return warn(story, details)
    return unknown(`${story} If that is the API's other name, declare the mapping.`, details)
  },
})

export const tokenIssuer = defineCheck({
  id: 'token-issuer',
  title: 'The token comes from a server that the API names',
  spec: cite('RFC 9068', '4'),
  requirements: ['RFC9068-2', 'RFC6750-1'],
  why: "An API knows only its own servers' keys, and should not be shown another domain's tokens.",
  fix: "Get the token from the API's own server, by an exchange if the user signed in elsewhere. Make `iss` match its metadata.",
  on: 'resource',
  judge(step, model) {
    const { resource, sent } = step
    const token = sent.access
    if (token?.role !== 'access-token' || !resource?.signals.length) return undefined
    const issuers = resource.servers.filter(({ issuerKnown }) => issuerKnown).map(({ issuer }) => issuer)
    const issuer = claim(token, 'iss') ?? publishedIssuer(token.server)
    if (issuer === undefined || issuers.length === 0)
      return unknown("The trace does not show both the token's issuer and the API's.")
    if (issuer === model.trace.context.knownIssuer && !isRefused(step))
      return pass(`The token comes from ${quote(issuer)}, which you named.`)
    if (issuers.includes(issuer)) return pass(`The token comes from ${quote(issuer)}, which the API names.`)
    return (isUnexplainedRefusal(token, step, model) ? fail : warn)(
      `The token comes from ${quote(issuer)}, but the API names ${quoteAll(issuers)}.`,
      {
        ...differ(["Token's issuer", issuer], ["The API's issuer", issuers]),
        origin: token.server && resource.servers.includes(token.server) ? token.issuedAt : undefined,
      },
    )
  },
})
