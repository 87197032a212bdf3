import { append } from '../collections'
import { parseUrl } from '../http/url'
import { asString } from '../json'
import type { TraceContext } from '../trace/types'
import { endpointOf, identifierBehind, originOf, placeOf, SERVER_WELL_KNOWN } from './addresses'
import { listedEndpoints } from './endpoints'
import type { Resource, Server, Step } from './model'
import type { ServerDirectory } from './server-directory'

type Expectation = NonNullable<Step['expected']>
type Signal = Resource['signals'][number]

/** Ties each metadata fetch to the issuer that led to it, and each resource to the servers that it names. */
export function readServerMetadata(
  steps: Step[],
  resources: Resource[],
  context: TraceContext,
  directory: ServerDirectory,
): void {
  const signalsAt = new Map<number, Signal[]>()
  for (const signal of resources.flatMap(({ signals }) => signals)) append(signalsAt, signal.hop, signal)
  const declared = new Map<string, Expectation>(
    declaredIssuers(context).map((issuer) => [placeOf(issuer), { identifier: issuer }]),
  )
  const named = new Map<string, Expectation>()
  const namedOnOrigin = new Map<string, Expectation>()
  const linkedAt = new Map<string, number>()
  const redirects = new Map<string, Step>()
  const fetched = new Map<string, Server>()

  function expectationOf(step: Step): Expectation | undefined {
    const behind = identifierBehind(step.url, SERVER_WELL_KNOWN)
    if (!behind) return undefined
    const place = placeOf(behind)
    const namedAt = linkedAt.get(endpointOf(step.url))
    const stated = declared.get(place) ?? named.get(place)
    const linkedSince = (namedAt ?? -1) > (stated?.namedAt ?? Infinity)
    if (stated && !linkedSince) return stated
    // A client that drops the issuer's path asks the host's root in vain.
    const misbuilt = !step.ok && !step.hop.pending && place === originOf(step.url) && namedOnOrigin.get(place)
    if (misbuilt && namedAt === undefined) return misbuilt
    const claimed = asString(step.json?.issuer)
    return { identifier: claimed && placeOf(claimed) === place ? claimed : behind, namedAt, inferred: true }
  }

  for (const step of steps) {
    for (const { via, value, hop } of signalsAt.get(step.index) ?? []) {
      if (via === 'link') linkedAt.set(endpointOf(value), hop)
      else {
        named.set(placeOf(value), { identifier: value, namedAt: hop })
        namedOnOrigin.set(originOf(value), { identifier: value, namedAt: hop })
      }
    }
    if (step.kind !== 'server-metadata') continue
    const redirected = redirects.get(endpointOf(step.url))
    step.expected = redirected?.expected ?? expectationOf(step)
    step.server = redirected?.server ?? directory.at(step.expected?.identifier ?? ownIssuer(step) ?? placeOf(step.url))
    fetched.set(endpointOf(step.url), step.server)
    if (step.redirect) redirects.set(endpointOf(step.redirect), step)
    adoptMetadata(step.server, step, directory)
  }

  for (const resource of resources) {
    const servers = new Set<Server>()
    for (const { via, value } of resource.signals) {
      const issuer = via === 'link' ? identifierBehind(parseUrl(value), SERVER_WELL_KNOWN) : value
      const server =
        (via === 'link' && fetched.get(endpointOf(value))) || (parseUrl(issuer) && directory.at(issuer ?? ''))
      if (!server) continue
      if (via !== 'link' && !server.issuerKnown) Object.assign(server, { issuer: value, issuerKnown: true })
      server.discovered = !declared.has(placeOf(issuer))
      servers.add(server)
    }
    resource.servers = [...servers]
  }
}

function declaredIssuers({ knownIssuer, homeIssuers = [] }: TraceContext): string[] {
  return knownIssuer ? [...homeIssuers, knownIssuer] : homeIssuers
}

function ownIssuer({ json, url }: Step): string | undefined {
  const issuer = asString(json?.issuer)
  return originOf(issuer) === originOf(url) ? issuer : undefined
}

function adoptMetadata(server: Server, { ok, json, index, hop }: Step, directory: ServerDirectory): void {
  if (!ok || !json || (hop.probe && server.metadata)) return
  Object.assign(server, { metadata: json, metadataAt: index })
  const issuer = asString(json.issuer)
  if (issuer) {
    Object.assign(server, { issuer, issuerKnown: true })
    directory.alias(server, issuer)
  }
  for (const { kind, url } of listedEndpoints(json)) {
    if (kind === 'token' && !server.tokenEndpoints.includes(url)) server.tokenEndpoints.push(url)
  }
}
