import { obtain } from '../collections'
import { linkTargets } from '../http/link'
import { resourceMetadataUrl, withoutQuery } from '../http/url'
import { asString, asStrings } from '../json'
import { endpointOf, identifierBehind, originOf, placeOf, placesAbove, RESOURCE_WELL_KNOWN } from './addresses'
import { isResourceCall } from './endpoints'
import type { Resource, Step } from './model'
import { challengeParam } from './read-step'

/** Groups calls and metadata fetches by the resource that they reach. Several can share a host. */
export function findResources(steps: Step[]): Resource[] {
  const finder = new ResourceFinder()
  for (const step of steps) {
    if (isResourceCall(step.kind)) finder.readCall(step)
    else if (step.kind === 'resource-metadata') finder.readMetadata(step, steps)
  }
  return finder.resources
}

class ResourceFinder {
  readonly resources: Resource[] = []
  /** By the URLs that were called, and by the identifiers that they advertise on their own host. */
  private readonly byEndpoint = new Map<string, Resource>()
  private readonly byIdentifier = new Map<string, Resource>()
  /** By origin and the metadata URL or resource URI in the challenge: a rogue may point at another's. */
  private readonly byPointer = new Map<string, Resource>()
  /** By origin: the one that stands for whatever there has not said what it is. */
  private readonly unnamed = new Map<string, Resource>()
  private readonly pointedFrom = new Map<string, Step>()
  private readonly lastRefusal = new Map<string, Step>()

  readCall(step: Step): void {
    const origin = originOf(step.url)
    const metadataUrl = challengeParam(step, 'resource_metadata')
    const [resourceUri] = linkTargets(step.links, 'resource_uri')
    const pointer = metadataUrl ?? resourceUri
    const called = this.byEndpoint.get(endpointOf(step.url))
    const resource =
      pointer === undefined
        ? (called ?? this.covering(step) ?? this.claim(origin))
        : obtain(this.byPointer, `${origin} ${endpointOf(pointer)}`, () => called ?? this.claim(origin))
    if (pointer !== undefined && this.unnamed.get(origin) === resource) this.unnamed.delete(origin)
    step.resource = resource
    this.byEndpoint.set(endpointOf(step.url), resource)
    if (step.hop.probe) return
    if (!step.ok) this.lastRefusal.set(origin, step)

    if (metadataUrl !== undefined) this.pointedFrom.set(endpointOf(metadataUrl), step)
    if (resourceUri !== undefined && (asString(resource.metadata?.resource) ?? resourceUri) === resourceUri) {
      resource.resourceUri = resourceUri
      if (!resource.metadata) this.advertise(resource, resourceUri)
      step.advertises = { identifier: resource.identifier, resourceUri }
    }
    for (const { params } of step.challenges) {
      if (params.issuer) resource.signals.push({ hop: step.index, via: 'issuer', value: params.issuer })
    }
    for (const value of linkTargets(step.links, 'oauth_server_metadata_uri')) {
      resource.signals.push({ hop: step.index, via: 'link', value })
    }
  }

  readMetadata(step: Step, steps: Step[]): void {
    const origin = originOf(step.url)
    const pointing = this.pointedFrom.get(endpointOf(step.url))
    const claimed = step.ok ? asString(step.json?.resource) : undefined
    const behind = identifierBehind(step.url, RESOURCE_WELL_KNOWN)
    const refusal = this.lastRefusal.get(origin)
    const guessedFrom = refusal && placesAbove(refusal.url).includes(placeOf(behind)) ? refusal : undefined
    const redirected = steps[step.index - 1]
    const resource = obtain(
      this.byPointer,
      `${pointing?.resource?.origin ?? origin} ${endpointOf(step.url)}`,
      () => guessedFrom?.resource ?? this.byIdentifier.get(placeOf(claimed ?? behind)) ?? this.claim(origin),
    )
    step.resource = resource

    const calledUrl = withoutQuery((pointing ?? guessedFrom)?.hop.request.url ?? '')
    if (pointing || (guessedFrom && claimed === calledUrl)) {
      step.expected = { identifier: calledUrl, namedAt: (pointing ?? guessedFrom)?.index }
    } else if (redirected?.expected && endpointOf(redirected.redirect) === endpointOf(step.url)) {
      step.expected = redirected.expected
    } else if (behind) {
      const belongs = claimed !== undefined && resourceMetadataUrl(claimed) === endpointOf(step.url)
      step.expected = { identifier: belongs ? claimed : behind, namedAt: guessedFrom?.index, inferred: true }
    }

    if (!step.ok || !step.json) return
    Object.assign(resource, { metadata: step.json, metadataAt: step.index })
    if (claimed) this.advertise(resource, claimed)
    // The metadata outranks a `Link` that gives another name (ruling T4).
    if (claimed && claimed !== resource.resourceUri) resource.resourceUri = undefined
    if (claimed) step.advertises = { identifier: claimed, resourceUri: resource.resourceUri }
    for (const value of asStrings(step.json.authorization_servers)) {
      resource.signals.push({ hop: step.index, via: 'resource_metadata', value })
    }
  }

  private covering({ url }: Step): Resource | undefined {
    return placesAbove(url)
      .map((place) => this.byIdentifier.get(place))
      .find(Boolean)
  }

  private advertise(resource: Resource, identifier: string): void {
    Object.assign(resource, { identifier, advertised: true })
    if (originOf(identifier) === resource.origin) this.byIdentifier.set(placeOf(identifier), resource)
    if (this.unnamed.get(resource.origin) === resource) this.unnamed.delete(resource.origin)
  }

  private claim(origin: string): Resource {
    return obtain(this.unnamed, origin, () => this.create(origin))
  }

  private create(origin: string): Resource {
    const resource: Resource = { identifier: origin, advertised: false, origin, signals: [], servers: [] }
    this.resources.push(resource)
    return resource
  }
}
