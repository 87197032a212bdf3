import type { Token } from '../../analysis/model'
import { askedScopes, beyond, mappedAudiences, SIGN_IN_SCOPES } from '../../checks/evidence/values'
import { parseUrl, resourceCovers } from '../../http/url'
import { audiencesOf } from '../../tokens/jwt'
import { nearestOf, nearMiss } from '../near-miss'
import { acceptedBefore, accessTokenOf } from '../presented'
import { defineRule, type Inquiry } from '../rule'
import { askedAt, clientIdOf, endpointOf, originOf, stepAt } from '../steps'
import { hopName, pair, quote, quoteAll } from '../wording'
import { acceptedAudience, mismatchCause, originOfAudience, peersOf, targetsOf } from './audience-origin'

/** What the API calls itself: by its metadata, by a token that it took, by what the client asked for, or by its origin. */
function apiName(inquiry: Inquiry): { name: string; known: boolean } {
  const { step, earlier, said } = inquiry
  const url = step.hop.request.url
  const advertised = step.resource?.advertised ? step.resource.identifier : undefined
  const taken = audiencesOf(peersOf(inquiry).at(-1)?.sent.access?.claims)[0]
  const misadvertised = advertised && !resourceCovers(advertised, url) && nearMiss(advertised, endpointOf(step))
  const stated = said
    .match(/https?:\/\/[^\s'"`,\]]+[^\s'"`,.\])]/g)
    ?.find(
      (name) =>
        parseUrl(name)?.hostname === step.url?.hostname && !audiencesOf(step.sent.access?.claims).includes(name),
    )
  const known = stated ?? (misadvertised ? endpointOf(step) : advertised) ?? taken
  const asked = earlier.flatMap(targetsOf).findLast(({ value }) => resourceCovers(value, url))?.value
  return { name: known ?? asked ?? originOf(step), known: known !== undefined }
}

/** An abstract identifier, or a plain name that the API's URL echoes. */
function mayStandFor(audience: string, url: string): boolean {
  if (/^(api:|urn:|[\da-f]{8}-)/i.test(audience)) return true
  return (
    !audience.startsWith('http') &&
    audience
      .toLowerCase()
      .split(/\W+/)
      .some((word) => word.length > 2 && word !== 'api' && url.includes(word))
  )
}

const accessAudience = defineRule({
  id: 'audience-not-the-api',
  on: ['api'],
  about: ['audience'],
  find(inquiry) {
    const { step, model, earlier } = inquiry
    const token = accessTokenOf(inquiry)
    if (!token?.claims || step.kind === 'userinfo' || acceptedAudience(token, inquiry, 'access')) return undefined
    const { name, known } = apiName(inquiry)
    const names = [name, ...mappedAudiences(model, name)]
    const fits = (other: Token | undefined) =>
      audiencesOf(other?.claims).some(
        (audience) => names.includes(audience) || (!known && resourceCovers(audience, step.hop.request.url)),
      )
    const issuing = stepAt(model, token.issuedAt)
    const audiences = audiencesOf(token.claims)
    const ignored = issuing && targetsOf(issuing).some(({ value }) => nearestOf(value, audiences))
    if (fits(token) && !(ignored && !audiences.includes(name))) return undefined

    const cause = { ...mismatchCause(token, 'access token', ['the API', name], model), spec: 'RFC 9068 §4' }
    const successor = earlier.findLast((other) => other.sent.subject === token && other.issued?.role === 'access-token')
    const better = earlier.findLast(({ issued }) => issued !== token && issued?.role === 'access-token' && fits(issued))
    // A refresh that lost the audience is the cause, though the token before it would have done.
    const superseded = better && issuing?.sent.refresh && issuing.index > better.index
    const servedElsewhere = earlier.some(
      (other) => other.ok && !other.redirect && other.kind === 'resource' && other.sent.access === token,
    )
    const held = superseded ? undefined : (better ?? successor)
    if (held || (servedElsewhere && !issuing?.sent.subject)) {
      return {
        ...cause,
        hop: step.index,
        title: "Another API's token is sent",
        summary: `the \`aud\` of the access token is ${quoteAll(audiences)}, but it is sent to ${quote(known ? name : endpointOf(step))}${held ? `, though the client has a token for that API from ${hopName(held)}` : ''}.`,
        fix: held
          ? 'Keep tokens by the API that they are for, and send each API its own.'
          : `Get a token for ${quote(name)}, by a request or an exchange of its own.`,
        remedy: undefined,
        certainty: 'proven',
      }
    }
    // A server may map an API to a name of its own, which only the API can judge (RFC 8707 §2).
    const mayBeMapped = audiences.some(
      (audience) => audience !== (issuing && clientIdOf(issuing)) && mayStandFor(audience, name),
    )
    const neverAsked = cause.remedy !== undefined && known
    return {
      ...cause,
      certainty: nearestOf(name, audiences) ? 'proven' : mayBeMapped && !neverAsked ? 'possible' : 'likely',
    }
  },
})

const opaqueWithoutTarget = defineRule({
  id: 'audience-never-asked',
  on: ['api'],
  about: ['audience', 'type', 'request', 'key'],
  find(inquiry) {
    const { step, model } = inquiry
    const token = accessTokenOf(inquiry)
    const issuing = stepAt(model, token?.issuedAt)
    if (
      !token ||
      !issuing ||
      token.claims ||
      step.kind === 'userinfo' ||
      acceptedBefore(inquiry).some(({ sent }) => sent.access === token)
    )
      return undefined
    const { name, known } = apiName(inquiry)
    const asked = [askedAt(issuing, model), issuing].flatMap(targetsOf)
    if (asked.some(({ value }) => value === name || (!known && resourceCovers(value, step.hop.request.url))))
      return undefined
    const wantsJwt = /jwt|malformed|segment|decode/i.test(inquiry.said)
    // With no target and no scope of an API's, all that the client asked for is a token for userinfo.
    const scopes = askedScopes(askedAt(issuing, model))
    const onlySignIn = asked.length === 0 && scopes.length > 0 && beyond(scopes, SIGN_IN_SCOPES).length === 0
    if (!known && !wantsJwt && !onlySignIn) return undefined
    const profile = inquiry.earlier.find(
      (other) => other.kind === 'userinfo' && other.ok && other.sent.access === token,
    )
    const { because, ...origin } = originOfAudience(token, name, model)
    return {
      ...origin,
      summary: `the API ${quote(name)} refuses an opaque token that was not requested for it.${because}`,
      evidence: profile ? [`The same token works at the issuer's userinfo endpoint, at ${hopName(profile)}.`] : [],
      spec: 'RFC 8707 §2',
      certainty: known || wantsJwt || profile || token.jwt?.form === 'jwe' ? 'likely' : 'possible',
    }
  },
})

const userinfoAudience = defineRule({
  id: 'token-not-for-userinfo',
  on: ['api'],
  about: ['audience', 'scope'],
  find(inquiry) {
    const { step, model } = inquiry
    const audiences = audiencesOf(accessTokenOf(inquiry)?.claims)
    const issuing = stepAt(model, accessTokenOf(inquiry)?.issuedAt)
    const [target] = issuing ? [askedAt(issuing, model), issuing].flatMap(targetsOf) : []
    if (
      step.kind !== 'userinfo' ||
      !target ||
      !audiences.includes(target.value) ||
      audiences.some((audience) => audience.startsWith(originOf(step)))
    )
      return undefined
    return {
      hop: step.index,
      title: "An API's token is sent to userinfo",
      summary: `the access token was asked for with ${quote(`${target.name}=${target.value}`)}, so its \`aud\` is that API and not the userinfo endpoint.`,
      mismatch: pair('aud', target.value, 'Endpoint called', endpointOf(step)),
      fix: 'Read the claims from the ID token, or get a second token with no resource for userinfo.',
      spec: 'RFC 8707 §2',
      certainty: 'likely',
    }
  },
})

export const API_AUDIENCE_RULES = [userinfoAudience, accessAudience, opaqueWithoutTarget]
