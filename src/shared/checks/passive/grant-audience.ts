import type { Model, Step, Token } from '../../analysis/model'
import { parseUrl, withoutQuery } from '../../http/url'
import { audiencesOf } from '../../tokens/jwt'
import { cite, defineCheck, fail, pass, type Ruling, unknown, warn, worstOf } from '../define'
import {
  asksForIdJag,
  exchangeOf,
  isIdJag,
  issuedGrant,
  namesServer,
  newGrant,
  redeemedGrant,
  redemptionsAbroad,
} from '../evidence/chain'
import { publishedIssuer } from '../evidence/issuers'
import { isAccepted, isRefused, perModel } from '../evidence/traffic'
import { mappedAudiences } from '../evidence/values'
import { differ, quote, quoteAll } from '../wording'

const MOST_REDEMPTIONS = 10
const UNREADABLE = unknown('The grant cannot be read.')

function judgeAtServer(grant: Token, redemption: Step, model: Model): Ruling {
  const { server } = redemption
  const audiences = audiencesOf(grant.claims)
  const endpoint = withoutQuery(redemption.hop.request.url)
  const issuer = publishedIssuer(server) ?? (server?.discovered && server.issuerKnown ? server.issuer : undefined)
  const addressed = `The grant is addressed to ${quoteAll(audiences)}`
  const details = differ(['aud of the grant', audiences], ['Server that redeems it', issuer ?? endpoint])
  if (isIdJag(grant, model) && issuer !== undefined && (audiences.length > 1 || audiences[0] !== issuer)) {
    return fail(`${addressed}, but an ID-JAG must name the issuer ${quote(issuer)} and nothing else.`, details)
  }
  const names = [endpoint, ...mappedAudiences(model, server?.issuer ?? endpoint)]
  const isOwn = (audience: string) => names.includes(audience) || (namesServer(audience, server) && server?.issuerKnown)
  if (audiences.some(isOwn)) return pass(`${addressed}, the server that redeems it.`)
  if (issuer !== undefined) {
    // Outside a chain, a server may have told its clients to use some other name for it.
    const byArrangement = isAccepted(redemption) && !exchangeOf(grant, model)
    const taken = isAccepted(redemption) ? ' That server took it all the same.' : ''
    return (byArrangement ? warn : fail)(
      `${addressed}, but the server that redeems it is ${quote(issuer)}.${taken}`,
      details,
    )
  }
  const elsewhere = audiences.every((audience) => parseUrl(audience)?.origin !== redemption.url?.origin)
  if (!isRefused(redemption) || !elsewhere)
    return unknown(
      `${addressed}. The trace holds no metadata to say what the server at ${quote(endpoint)} calls itself.`,
    )
  const saysSo = /\baud(ience)?s?\b/i.test(redemption.oauthError?.description ?? '')
  return (saysSo ? fail : warn)(`${addressed}, but is redeemed at ${quote(endpoint)}.`, details)
}

const serversByIssuer = perModel(({ servers }) => new Map(servers.map((server) => [server.issuer, server])))

function judgeAgainstRequest(grant: Token, exchange: Step, model: Model): Ruling | undefined {
  const audiences = audiencesOf(grant.claims)
  const logical = exchange.params.getAll('audience')
  const targets = logical.length > 0 ? logical : exchange.params.getAll('resource')
  if (targets.length === 0) return undefined
  const stands = (target: string, audience: string) =>
    audience === target ||
    mappedAudiences(model, target).includes(audience) ||
    namesServer(audience, serversByIssuer(model).get(target))
  if (targets.some((target) => audiences.some((audience) => stands(target, audience))))
    return pass(`The grant is addressed to ${quoteAll(audiences)}, as asked.`)
  const story = `The client asked for ${quoteAll(targets)}, but the grant is addressed to ${quoteAll(audiences)}.`
  const isKnownServer = targets.some((target) => serversByIssuer(model).get(target)?.metadata)
  const onOtherHost = audiences.every((audience) =>
    targets.every((target) => parseUrl(target)?.origin !== parseUrl(audience)?.origin),
  )
  return isKnownServer || asksForIdJag(exchange) || (logical.length === 0 && onOtherHost)
    ? fail(story, differ(['aud of the grant', audiences], ['Asked for', targets]))
    : unknown(`${story} The trace does not show whether the two name one server.`)
}

export const grantAudience = defineCheck({
  id: 'grant-audience',
  title: 'The grant is addressed to the server that redeems it',
  spec: cite('RFC 7523', '3'),
  requirements: ['CHAIN-9', 'CHAIN-16', 'RFC7523-2', 'IDJAG-4'],
  why: 'A server must refuse a grant whose `aud` is neither its issuer nor its token endpoint, compared character for character.',
  fix: 'Ask for the other server by its exact issuer, and have the home server put that in `aud`.',
  on: ['token-exchange', 'jwt-bearer'],
  judge(step, model) {
    const grant = redeemedGrant(step) ?? issuedGrant(step, model)
    if (!grant) return undefined
    if (!grant.claims) return UNREADABLE
    if (audiencesOf(grant.claims).length === 0)
      return fail('The grant has no `aud`.', { origin: exchangeOf(grant, model)?.index })
    if (step.kind === 'jwt-bearer') {
      const ruling = judgeAtServer(grant, step, model)
      const exchange = exchangeOf(grant, model)
      return ruling.verdict === 'pass' || !exchange ? ruling : { ...ruling, origin: exchange.index }
    }
    // Where one server was the right one, any other redemption is the fault of whoever made it.
    const rulings = redemptionsAbroad(grant, model)
      .slice(0, MOST_REDEMPTIONS)
      .map((redemption) => judgeAtServer(grant, redemption, model))
    const atServer = rulings.find(({ verdict }) => verdict === 'pass') ?? worstOf(rulings)
    const ruling =
      atServer && atServer.verdict !== 'unknown' ? atServer : (judgeAgainstRequest(grant, step, model) ?? atServer)
    return ruling && { ...ruling, spec: cite('RFC 10092', '2.3.3') }
  },
})

const serversByEndpoint = perModel(
  ({ servers }) =>
    new Map(servers.flatMap(({ issuer, tokenEndpoints }) => tokenEndpoints.map((endpoint) => [endpoint, issuer]))),
)

export const grantHasOneAudience = defineCheck({
  id: 'grant-single-audience',
  title: 'The grant has one audience',
  spec: cite('RFC 10092', '2.3.3'),
  requirements: ['CHAIN-11', 'CHAIN-10'],
  why: 'Each server named in `aud` can spend the grant at the others.',
  fix: 'Ask for one grant per authorization server.',
  on: ['token-exchange', 'jwt-bearer'],
  judge(step, model) {
    const grant = newGrant(step, model)
    if (!grant) return undefined
    if (!grant.claims) return UNREADABLE
    const servers = [
      ...new Set(audiencesOf(grant.claims).map((audience) => serversByEndpoint(model).get(audience) ?? audience)),
    ]
    if (servers.length > 1)
      return warn(`The grant is good at ${servers.length} servers: ${quoteAll(servers)}.`, {
        evidence: servers.map(quote),
      })
    return servers.length === 1 ? pass('The grant is good at one server.') : undefined
  },
})
