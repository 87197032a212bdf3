import { obtain } from '../collections'
import { parseUrl } from '../http/url'
import { audiencesOf } from '../tokens/jwt'
import { originOf, placeOf } from './addresses'
import { isTokenRequest } from './endpoints'
import type { Domain, Model, Party, Resource, Server } from './model'
import { isServer, type Owner } from './parties'

/** A trust domain is an issuer and the resources that name it. They are lettered in the order of the chain. */
export function findDomains({ trace, steps }: Pick<Model, 'trace' | 'steps'>, owners: Map<Owner, Party>): Domain[] {
  const askedAt = new Map<Owner, number>()
  const intended = new Map<Resource, Server>()
  for (const { kind, server, resource, sent, probableToken, index } of steps) {
    if (server && (kind === 'authorization' || isTokenRequest(kind))) obtain(askedAt, server, () => index)
    const token = sent.access ?? probableToken
    if (!resource || !token?.server) continue
    const asked = steps[token.issuedAt ?? -1]?.params
    const targets = [
      ...audiencesOf(token.claims),
      ...(asked?.getAll('resource') ?? []),
      ...(asked?.getAll('audience') ?? []),
    ]
    if (targets.some((target) => originOf(target) === resource.origin)) intended.set(resource, token.server)
  }

  const hosted = new Map([...owners.keys()].filter(isServer).map((server) => [server.origin, server]))
  const domains = new Map<Owner, Domain>()
  for (const [owner, party] of owners) {
    const head = isServer(owner)
      ? owner
      : (owner.servers.find((server) => owners.has(server)) ??
        owner.servers[0] ??
        intended.get(owner) ??
        hosted.get(owner.origin) ??
        owner)
    // Named after its first party, which is there before the issuer is known.
    const domain = obtain(domains, head, () => ({
      id: `domain:${party.id}`,
      name: '',
      issuer: isServer(head) ? head.issuer : undefined,
      parties: [],
    }))
    if (isServer(owner)) domain.parties.unshift(party.id)
    else domain.parties.push(party.id)
    party.domain = domain.id
  }

  const chain = (trace.context.homeIssuers ?? []).map(placeOf)
  const declaredAt = (head: Owner) =>
    isServer(head) && parseUrl(head.issuer) ? chain.indexOf(placeOf(head.issuer)) : -1
  const rank = (head: Owner) => askedAt.get(head) ?? steps.length + (isServer(head) && !head.discovered ? 0 : 1)
  const taken = new Set<number>()
  let next = chain.length
  return [...domains]
    .sort(([a], [b]) => rank(a) - rank(b))
    .map(([head, domain]) => {
      const declared = declaredAt(head)
      const place = declared < 0 || taken.has(declared) ? next++ : declared
      taken.add(place)
      return { place, domain: Object.assign(domain, { name: `Trust domain ${letter(place)}` }) }
    })
    .sort((a, b) => a.place - b.place)
    .map(({ domain }) => domain)
}

function letter(place: number): string {
  return (place >= 26 ? letter(Math.floor(place / 26) - 1) : '') + String.fromCharCode(65 + (place % 26))
}
