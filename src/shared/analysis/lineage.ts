import { headerValue } from '../http/headers'
import { linkTargets } from '../http/link'
import { asString } from '../json'
import { endpointOf } from './addresses'
import { isFromServer, listedEndpoints } from './endpoints'
import type { LineageEdge, Step, Token } from './model'
import { challengeParam } from './read-step'
import { nameOfToken } from './titles'

type Carried = LineageEdge['carries']
type Value = [carries: Carried, value: string | null | undefined, label?: string]

const MAX_SUBJECT = 28

/** Joins each value's latest producer to the hops that use it. Edges point forward and come in order of `to`. */
export function traceLineage(steps: Step[]): LineageEdge[] {
  const edges: LineageEdge[] = []
  const producers = new Map<string, { hop: number; label: string }>()
  const keyed = new Set<Token>()

  for (const step of steps) {
    const seen = new Set<string>()
    const join = (from: number | undefined, carries: Carried, label: string, token?: string) => {
      const name = `${from} ${carries} ${token}`
      if (from === undefined || from >= step.index || seen.has(name)) return
      seen.add(name)
      edges.push({ from, to: step.index, carries, label, ...(token && { token }) })
    }

    for (const [carries, value] of used(step)) {
      const producer = value ? producers.get(`${learnerOf(step)} ${carries} ${value}`) : undefined
      if (producer) join(producer.hop, carries, producer.label)
    }
    const naming = steps[step.expected?.namedAt ?? -1]
    if (naming && seen.size === 0 && learnerOf(naming) === learnerOf(step)) {
      const carries = step.kind === 'server-metadata' ? 'issuer' : 'resource'
      join(naming.index, carries, carries)
    }
    for (const token of Object.values(step.sent)) {
      const source = token.damaged?.original ?? token
      join(source.issuedAt, 'token', labelOf(source), source.id)
      if (!keyed.has(token)) join(token.signature.keysAt, 'key', 'signing key')
      keyed.add(token)
    }
    for (const [carries, value, label = carries] of produced(step)) {
      if (value) producers.set(`${learnerOf(step)} ${carries} ${value}`, { hop: step.index, label })
    }
  }
  return edges
}

/** A server does not know what the client has fetched. A client and its browser act as one. */
function learnerOf({ hop, from }: Step): string {
  return isFromServer(hop) ? from : ''
}

function produced(step: Step): Value[] {
  const { kind, links, hop } = step
  const json = step.ok ? step.json : undefined
  const values: Value[] = [
    ['metadata-url', endpointOf(challengeParam(step, 'resource_metadata')), 'metadata URL'],
    ['nonce', headerValue(hop.response?.headers, 'dpop-nonce'), 'DPoP nonce'],
  ]
  for (const target of linkTargets(links, 'oauth_server_metadata_uri')) {
    values.push(['metadata-url', endpointOf(target), 'metadata URL'])
  }
  for (const target of linkTargets(links, 'resource_uri')) values.push(['resource', target, 'resource URI'])
  if (kind === 'resource-metadata') values.push(['resource', asString(json?.resource)])
  if (kind === 'registration') values.push(['client', asString(json?.client_id), 'client id'])
  if (kind === 'pushed-authorization') values.push(['request-uri', asString(json?.request_uri), 'request URI'])
  if (kind === 'server-metadata') {
    for (const { name, endpoint } of listedEndpoints(json)) {
      values.push(['endpoint', endpoint, name === 'jwks_uri' ? 'key set URL' : name.replaceAll('_', ' ')])
    }
  }
  return values
}

function used({ kind, url, params, client, sent }: Step): Value[] {
  if (kind === 'other' || kind === 'preflight' || kind === 'login' || kind === 'callback') return []
  return [
    [kind.endsWith('-metadata') ? 'metadata-url' : 'endpoint', endpointOf(url)],
    ['client', client?.id],
    ['request-uri', params.get('request_uri')],
    ['nonce', asString(sent.proof?.claims?.nonce)],
    ...(client ? params.getAll('resource') : []).map((value): Value => ['resource', value]),
  ]
}

function labelOf(token: Token): string {
  const subject = asString(token.claims?.sub)
  if (!subject) return nameOfToken(token)
  const shown = subject.length > MAX_SUBJECT ? `${subject.slice(0, MAX_SUBJECT - 1)}…` : subject
  return `${nameOfToken(token)} · sub ${shown}`
}
