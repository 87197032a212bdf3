import { obtain } from '../collections'
import { parseUrl } from '../http/url'
import type { TraceContext } from '../trace/types'
import { originOf, placeOf, placesAbove } from './addresses'
import type { Model, Party, Resource, Server, Step } from './model'

const NAMES: Record<Party['role'], string> = {
  client: 'Client',
  browser: 'Browser',
  attacker: 'Attacker',
  'authorization-server': 'Authorization server',
  'resource-server': 'Resource server',
  other: 'Other host',
}

export type Owner = Server | Resource
export const isServer = (owner: Owner): owner is Server => 'issuer' in owner

const hostOf = (origin: string) => origin.replace(/^.*?\/\//, '')

/**
 * Sets each step's `from` and `to`. An id is a role, a host and a count, so that it stays the same while a live trace
 * learns the party's issuer or identifier.
 */
export function findParties({
  trace,
  steps,
  servers,
  resources,
}: Pick<Model, 'trace' | 'steps' | 'servers' | 'resources'>) {
  const parties = new Map<Owner | string, Party>()
  const owners = new Map<Party, Owner>()
  const counts = new Map<string, number>()
  const byName = new Map<string, Owner>()
  const byOrigin = new Map<string, Owner>()
  const visited = new Set(steps.flatMap(({ server, resource }) => server ?? resource ?? []))
  for (const owner of [...servers, ...resources]) {
    const name = isServer(owner) ? owner.issuer : owner.identifier
    if (originOf(name) === owner.origin) obtain(byName, placeOf(name), () => owner)
    if (visited.has(owner)) obtain(byOrigin, owner.origin, () => owner)
  }
  const brokers = new Set(steps.filter(({ kind }) => kind === 'authorization').map(({ server }) => server))
  const clientOrigins = new Set(steps.filter(({ kind }) => kind === 'callback').map(({ url }) => originOf(url)))

  function party(key: Owner | string, role: Party['role'], address: string): Party {
    return obtain(parties, key, () => {
      const stem = address ? `${role}:${address}` : role
      const count = (counts.get(stem) ?? 0) + 1
      counts.set(stem, count)
      return { id: count > 1 ? `${stem}#${count}` : stem, role, name: NAMES[role], address }
    })
  }
  /** An owner with endpoints on several hosts is one party on each, so that a hop is drawn where it really went. */
  function ofOwner(owner: Owner, origin = owner.origin): Party {
    const role = isServer(owner) ? 'authorization-server' : 'resource-server'
    const neighbour = byOrigin.get(origin)
    if (origin !== owner.origin && neighbour) return ofOwner(neighbour)
    const found = party(origin === owner.origin ? owner : `${role} ${origin}`, role, hostOf(origin))
    obtain(owners, found, () => owner)
    return found
  }
  const client = () => party('client', 'client', '')

  function sender({ hop }: Step): Party {
    if (hop.sender === 'client' || hop.sender === 'browser' || hop.sender === 'attacker') {
      return party(hop.sender, hop.sender, '')
    }
    const url = parseUrl(hop.sender)
    const owner =
      placesAbove(url)
        .map((place) => byName.get(place))
        .find(Boolean) ?? byOrigin.get(originOf(url))
    return owner ? ofOwner(owner) : party(`host ${originOf(url) || hop.sender}`, 'other', url?.host ?? hop.sender)
  }

  function receiver(step: Step): Party {
    const subject = steps[step.precedes ?? -1] ?? step
    const origin = originOf(step.url)
    const neighbour = byOrigin.get(origin)
    const owner = subject.server ?? subject.resource
    if (owner) return ofOwner(owner, origin || owner.origin)
    if (step.kind === 'callback' && neighbour && isServer(neighbour) && neighbour !== step.signIn?.server) {
      if (brokers.has(neighbour)) return ofOwner(neighbour)
    }
    if (
      step.kind === 'callback' ||
      step.kind === 'client-metadata' ||
      step.kind === 'jwks' ||
      clientOrigins.has(origin)
    ) {
      client().address ||= step.url?.host ?? ''
      return client()
    }
    return neighbour ? ofOwner(neighbour) : party(`host ${origin}`, 'other', step.url?.host ?? '')
  }

  for (const step of steps) {
    step.from = sender(step).id
    step.to = receiver(step).id
  }

  for (const [found, owner] of owners) {
    if ((counts.get(`${found.role}:${found.address}`) ?? 0) > 1) found.address += pathOf(owner)
    if (isAttackers(owner, trace.context) && parties.get(owner) === found) {
      found.name = isServer(owner) ? "Attacker's server" : "Attacker's API"
    }
  }
  return { parties: [...parties.values()], owners }
}

export function isAttackers(owner: Owner, { attackerRuns = [] }: TraceContext): boolean {
  const place = `${placeOf(isServer(owner) ? owner.issuer : owner.identifier)}/`
  // What it claims to be on another host does not count: an impostor is known by where it is.
  const isAt = (run: string) =>
    place.startsWith(`${placeOf(run)}/`) || !place.startsWith(`${owner.origin}/`) || place === `${owner.origin}/`
  return attackerRuns.some((run) => originOf(run) === owner.origin && isAt(run))
}

function pathOf(owner: Owner): string {
  const name = isServer(owner)
    ? owner.issuerKnown
      ? owner.issuer
      : (owner.tokenEndpoints[0] ?? owner.issuer)
    : owner.identifier
  return parseUrl(name)?.pathname.replace(/\/$/, '') ?? ''
}
