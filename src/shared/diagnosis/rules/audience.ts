import type { Model, Step, Token } from '../../analysis/model'
import { publishedIssuer } from '../../checks/evidence/issuers'
import { mappedAudiences } from '../../checks/evidence/values'
import { parseUrl, resourceCovers } from '../../http/url'
import { asStrings } from '../../json'
import { audiencesOf, typeOf } from '../../tokens/jwt'
import { differing, nearestOf, nearMiss } from '../near-miss'
import { acceptedBefore, accessTokenOf } from '../presented'
import { type Cause, defineRule, type Inquiry } from '../rule'
import { askedAt, birthOf, clientIdOf, endpointOf, originOf, param, stepAt } from '../steps'
import { hopName, pair, quote, quoteAll } from '../wording'

const TARGETS = ['audience', 'resource']

function targetsOf(step: Step): { name: string; value: string }[] {
  const params = step.signIn?.requestAt === step.index ? step.signIn.params : step.params
  return TARGETS.flatMap((name) => params.getAll(name).map((value) => ({ name, value })))
}

type Origin = Pick<Cause, 'hop' | 'title' | 'fix' | 'remedy'> & { because: string }

/** Walks back from a token with the wrong `aud` to the hop that chose it. */
function originOfAudience(token: Token, wanted: string, model: Model): Origin {
  const issuing = stepAt(model, token.issuedAt)
  if (!issuing)
    return {
      hop: birthOf(token),
      title: 'The token is for another audience',
      because: '',
      fix: `Get or make one whose \`aud\` is ${quote(wanted)}.`,
    }
  const first = askedAt(issuing, model)
  const requests = [...new Set([first, issuing])]
  const asked = requests.flatMap((step) => targetsOf(step).map((target) => ({ step, ...target })))
  const audiences = audiencesOf(token.claims)
  const right = asked.filter(({ value }) => value === wanted)
  const wrong = asked.find(({ value }) => audiences.includes(value)) ?? (right.length === 0 ? asked[0] : undefined)
  if (wrong) {
    const advertising = model.steps.find(
      (step) =>
        step.kind === 'resource-metadata' &&
        step.json?.resource === wrong.value &&
        step.index < wrong.step.index &&
        parseUrl(wanted)?.hostname === step.url?.hostname &&
        nearMiss(wrong.value, wanted),
    )
    if (advertising)
      return {
        hop: advertising.index,
        title: 'The resource advertises the wrong identifier',
        because: ' The client took the value from `resource` in the metadata.',
        fix: `Set \`resource\` in the metadata to ${quote(wanted)}.`,
      }
    return {
      hop: wrong.step.index,
      title: 'The client asks for the wrong audience',
      because: ` The client asked for ${quote(`${wrong.name}=${wrong.value}`)} at ${hopName(wrong.step)}.`,
      fix: `Send ${quote(`${wrong.name}=${wanted}`)}, character for character.`,
      remedy: { hop: wrong.step.index, param: wrong.name, value: wanted },
    }
  }
  const silent = requests.find((step) => !right.some((one) => one.step === step))
  if (silent) {
    const which = silent.sent.refresh ? 'refresh' : silent === issuing ? 'token request' : 'authorization request'
    return {
      hop: silent.index,
      title: 'The client does not say which API it wants',
      because: ` The ${which} at ${hopName(silent)} has no \`resource\`, so the server chose its default.`,
      fix: `Send ${quote(`resource=${wanted}`)} in the authorization request and in every token request; some servers want \`audience\` or one of the API's scopes instead.`,
      remedy: { hop: silent.index, param: 'resource', value: wanted },
    }
  }
  return {
    hop: issuing.index,
    title: 'The server does not honour the requested audience',
    because: ` The client did ask for ${quote(`${right[0]?.name}=${wanted}`)}, and the server put something else.`,
    fix: `Configure the server to put ${quote(wanted)} in \`aud\`, or the receiver to accept ${quoteAll(audiences)}.`,
  }
}

function mismatchCause(
  token: Token,
  name: string,
  receiver: [label: string, value: string],
  model: Model,
): Omit<Cause, 'certainty'> {
  const [label, wanted] = receiver
  const audiences = audiencesOf(token.claims)
  const found = nearestOf(wanted, audiences) ?? audiences[0] ?? ''
  const { because, ...origin } = originOfAudience(token, wanted, model)
  const has =
    audiences.length > 0 ? `The \`aud\` of the ${name} is ${quoteAll(audiences)}` : `The ${name} has no \`aud\``
  return {
    ...origin,
    summary: `${has}, but ${label} is ${quote(wanted)}${differing(found, wanted)}.${because}`,
    mismatch: pair('aud', found, label.replace(/^the/, 'The'), wanted),
  }
}

/** Earlier successes at the same receiver. One host may hold several APIs, which their tokens' audiences tell apart. */
function peersOf(inquiry: Inquiry): Step[] {
  const covers = (step: Step, url: string) =>
    audiencesOf(step.sent.access?.claims).some((audience) => resourceCovers(audience, url))
  return acceptedBefore(inquiry).filter(
    (step) => !covers(step, step.hop.request.url) || covers(step, inquiry.step.hop.request.url),
  )
}

function acceptedAudience(token: Token, inquiry: Inquiry, place: 'access' | 'assertion' | 'subject'): boolean {
  const same = (other: Token | undefined) => other?.claims && String(other.claims.aud) === String(token.claims?.aud)
  return peersOf(inquiry).some((step) => same(step.sent[place]) && step.client?.id === inquiry.step.client?.id)
}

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
    const usedAudience = inquiry.said.match(/jwt|malformed|segment|decode/i)
    if (
      asked.some(({ value }) => value === name || (!known && resourceCovers(value, step.hop.request.url))) ||
      (!known && !usedAudience)
    )
      return undefined
    const { because, ...origin } = originOfAudience(token, name, model)
    return {
      ...origin,
      summary: `the API ${quote(name)} refuses an opaque token that was not requested for it.${because}`,
      spec: 'RFC 8707 §2',
      certainty: 'likely',
    }
  },
})

const grantAudience = defineRule({
  id: 'audience-not-the-server',
  on: ['token'],
  about: ['audience'],
  find(inquiry) {
    const { step, model } = inquiry
    const token = step.sent.assertion
    if (!token?.claims || param(step, 'requested_token_use') || acceptedAudience(token, inquiry, 'assertion'))
      return undefined
    const issuer = publishedIssuer(step.server) ?? (step.server?.issuerKnown ? step.server.issuer : undefined)
    const audiences = audiencesOf(token.claims)
    const onlyIssuer = typeOf(token.jwt?.header) === 'oauth-id-jag+jwt' && issuer
    const names = [issuer ?? [], onlyIssuer ? [] : endpointOf(step)].flat()
    if (
      audiences.some((audience) => names.includes(audience) || (!issuer && resourceCovers(audience, endpointOf(step))))
    )
      return undefined
    const wanted = names.find((name) => nearestOf(name, audiences)) ?? names[0] ?? ''
    const cause = {
      ...mismatchCause(
        token,
        '`assertion`',
        [wanted === issuer ? "the server's issuer" : 'the token endpoint', wanted],
        model,
      ),
      spec: 'RFC 7523 §3',
    }
    const fitting = inquiry.earlier.findLast(
      ({ issued }) => issued?.role === 'grant' && audiencesOf(issued.claims).includes(wanted),
    )
    if (fitting || inquiry.earlier.some(({ ok, sent }) => ok && sent.assertion === token)) {
      return {
        ...cause,
        hop: step.index,
        title: "Another server's grant is presented",
        summary: `the \`aud\` of the \`assertion\` is ${quoteAll(audiences)}, but it is presented to ${quote(wanted)}.`,
        fix: 'Get one grant for each server, and keep them apart.',
        remedy: undefined,
        certainty: 'proven',
      }
    }
    if (token.issuedAt !== undefined && stepAt(model, token.issuedAt)?.kind !== 'token-exchange') {
      return {
        ...cause,
        hop: step.index,
        title: 'The assertion is not a grant for this server',
        summary: `the \`assertion\` is a token from ${hopName(token.issuedAt)} whose \`aud\` is ${quoteAll(audiences)}, not a grant for ${quote(wanted)}.`,
        fix: `Exchange it first for a grant addressed to ${quote(wanted)}, and present that.`,
        remedy: undefined,
        certainty: 'proven',
      }
    }
    return {
      ...cause,
      certainty: issuer || audiences.some((audience) => audience.startsWith('http')) ? 'proven' : 'possible',
    }
  },
})

const subjectAudience = defineRule({
  id: 'subject-not-for-this-client',
  on: ['token'],
  about: ['audience'],
  find(inquiry) {
    const { step, model, error } = inquiry
    const place = param(step, 'requested_token_use') ? 'assertion' : 'subject'
    const [token, client] = [step.sent[place], step.client?.id]
    if (!token?.claims || !client || error === 'invalid_target' || acceptedAudience(token, inquiry, place))
      return undefined
    const audiences = audiencesOf(token.claims)
    const holder =
      place === 'subject' && token.role !== 'id-token' && [token.claims.client_id, token.claims.azp].includes(client)
    const receivedIt = inquiry.earlier.some((other) => other.sent.access === token && other.to === step.from)
    if (
      holder ||
      receivedIt ||
      audiences.length === 0 ||
      audiences.some((audience) => audience === client || audience.endsWith(`/${client}`))
    )
      return undefined
    const name = place === 'subject' ? '`subject_token`' : '`assertion`'
    return {
      hop: token.role === 'id-token' ? step.index : birthOf(token),
      title: 'The token to exchange is not addressed to this client',
      summary: `the \`aud\` of the ${name} is ${quoteAll(audiences)}, but the client that exchanges it is ${quote(client)}${differing(audiences[0] ?? '', client)}.`,
      mismatch: pair('aud', nearestOf(client, audiences) ?? audiences.join(' '), 'Client that exchanges', client),
      fix:
        token.role === 'id-token'
          ? 'Exchange an ID token as the client that it was issued to.'
          : `Have the first token issued with ${quote(client)} in its audience, or allow this client to exchange it.`,
      spec: 'RFC 8693 §2.1',
      // An API's client id need not be its URL.
      certainty:
        token.role === 'id-token' || place === 'assertion' || model.trace.context.origin !== 'run'
          ? 'likely'
          : 'possible',
    }
  },
})

const targetRefused = defineRule({
  id: 'target-refused',
  on: ['token', 'authorization'],
  about: ['audience'],
  find({ step, model, error, said, earlier }) {
    if (!/^invalid_(target|resource)$/.test(error ?? '') && !/\b(resource|audience|service not found)\b/i.test(said))
      return undefined
    const request = step.params.has('grant_type') ? step : (stepAt(model, step.signIn?.requestAt) ?? step)
    const asked = targetsOf(request)
    const source = request.sent.code
      ? askedAt(request, model)
      : askedAt(stepAt(model, request.sent.refresh?.issuedAt) ?? request, model)
    const granted = source === request ? [] : targetsOf(source).map(({ value }) => value)
    const advertised = model.resources.filter((resource) => resource.advertised).map(({ identifier }) => identifier)
    const issuers = model.servers.flatMap((server) => publishedIssuer(server) ?? [])
    const worked = earlier
      .filter(({ ok, server }) => ok && server === step.server)
      .flatMap(targetsOf)
      .map(({ value }) => value)
    const change = (name: string, found: string, label: string, wanted: string, summary: string): Cause => ({
      hop: request.index,
      title: 'The client asks for the wrong audience',
      summary,
      mismatch: pair(name, found, label, wanted),
      fix: `Send ${quote(`${name}=${wanted}`)}, character for character.`,
      spec: 'RFC 8707 §2',
      remedy: { hop: request.index, param: name, value: wanted },
      certainty: 'proven',
    })
    const inGrant = asStrings(step.sent.assertion?.claims?.resource)
    for (const { name, value } of asked) {
      if (inGrant[0] && !inGrant.includes(value))
        return change(
          name,
          value,
          'resource in the grant',
          inGrant[0],
          `the grant is for the \`resource\` ${quoteAll(inGrant)}, but this request asks for ${quote(value)}${differing(value, inGrant[0])}.`,
        )
      const first =
        granted.length > 0 && !granted.includes(value) ? (nearestOf(value, granted) ?? granted[0]) : undefined
      if (first)
        return change(
          name,
          value,
          'Asked at sign-in',
          first,
          `the sign-in at ${hopName(source)} was for ${quote(first)}, but this request asks for the ${quote(name)} ${quote(value)}${differing(value, first)}.`,
        )
      const known = [...advertised, ...issuers, ...worked]
      const meant = known.includes(value)
        ? undefined
        : (nearestOf(value, known) ??
          advertised.find((identifier) => parseUrl(identifier)?.origin === parseUrl(value)?.origin))
      if (meant)
        return change(
          name,
          value,
          'Name by which it is known',
          meant,
          `the client asks for the ${quote(name)} ${quote(value)}, but the target is known as ${quote(meant)}${differing(value, meant)}.`,
        )
      const itsServer =
        step.kind === 'token-exchange' &&
        model.resources.find(({ identifier }) => identifier === value)?.servers.find((server) => server !== step.server)
      if (itsServer && !asked.some((other) => other.value === itsServer.issuer))
        return change(
          name,
          value,
          "The API's authorization server",
          itsServer.issuer,
          `the exchange names the API ${quote(value)}, but a grant must be asked for its authorization server, ${quote(itsServer.issuer)}.`,
        )
    }
    if (
      !error?.startsWith('invalid_') ||
      error === 'invalid_grant' ||
      (error === 'invalid_request' && asked.length > 0)
    )
      return undefined
    if (asked.length === 0) {
      const farIssuers =
        step.kind === 'token-exchange' ? issuers.filter((issuer) => issuer !== step.server?.issuer) : []
      const [wanted] = [...farIssuers, ...granted, ...advertised]
      return {
        hop: request.index,
        title: 'The request does not name its target',
        summary: `the request has no \`resource\`, and the server wants one${wanted ? `, such as ${quote(wanted)}` : ''}.`,
        fix:
          step.kind === 'token-exchange'
            ? 'Name the target in `resource` or `audience`: for a grant, the issuer of the server that will redeem it.'
            : 'Send `resource` in the authorization request and in every token request.',
        spec: 'RFC 8707 §2',
        remedy: wanted ? { hop: request.index, param: 'resource', value: wanted } : undefined,
        certainty: 'likely',
      }
    }
    if (request.sent.code && source !== request && granted.length === 0) {
      return {
        hop: source.index,
        title: 'The sign-in did not ask for this API',
        summary: `the token request asks for the \`resource\` ${quote(asked[0]?.value)}, but the authorization request named none, so the grant does not cover it.`,
        fix: 'Send the same `resource` in both requests.',
        spec: 'RFC 8707 §2.2',
        remedy: { hop: source.index, param: 'resource', value: asked[0]?.value },
        certainty: 'likely',
      }
    }
    const several = request.params.getAll('resource').length > 1
    return {
      hop: request.index,
      title: several ? 'The server refuses several resources at once' : 'The server does not accept the target',
      summary: `the server refuses ${quoteAll(asked.map(({ name, value }) => `${name}=${value}`))}: it ${several ? 'issues a token for one resource at a time, or ' : ''}does not know the name, or does not let this client ask for it.`,
      fix: several
        ? 'Ask for one token for each resource.'
        : 'Register the target at the server under exactly this name, and allow it for the client.',
      spec: 'RFC 8707 §2',
      certainty: 'likely',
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

export const AUDIENCE_RULES = [
  userinfoAudience,
  targetRefused,
  grantAudience,
  accessAudience,
  subjectAudience,
  opaqueWithoutTarget,
]
