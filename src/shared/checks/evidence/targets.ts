import type { Model, Resource, ResourceName, Step, Token } from '../../analysis/model'
import { asStrings } from '../../json'
import { issuedGrant } from './chain'
import { isRefused, stepIndex, usesOf } from './traffic'

/** Where this step says that an API's token is for. In a chaining exchange `resource` names a server (ruling T15). */
export function namedResources(step: Step, model: Model): string[] {
  if (issuedGrant(step, model)) return []
  const own = step.params.getAll('resource')
  return own.length > 0 || step.sent.refresh ? own : (step.signIn?.params.getAll('resource') ?? [])
}

export function issuedAccessToken(step: Step, model: Model): Token | undefined {
  const token = step.issued
  return token?.role === 'access-token' && token.issuedAt === step.index && !issuedGrant(step, model)
    ? token
    : undefined
}

const MOST_SERVERS = 20
const discoveries = stepIndex(({ kind, resource }) =>
  kind === 'challenge' && resource?.advertised
    ? resource.servers.slice(0, MOST_SERVERS).map(({ issuer }) => issuer)
    : undefined,
)

/** The API that a token request is for: where its token went, or else the last one to send the client to this server. */
export function targetOf(step: Step, model: Model): Resource | undefined {
  if (issuedGrant(step, model) || (step.kind === 'token-exchange' && !step.issued)) return undefined

  const resource =
    usesOf(step.issued, model).length > 0
      ? usesOf(step.issued, model, 'access').find((use) => use.resource)?.resource
      : discoveries.before(model, step.server?.issuer, step)?.resource
  return resource && (resource.servers.length === 0 || resource.servers.some((server) => server === step.server))
    ? resource
    : undefined
}

const keyOf = ({ origin, identifier }: Resource) => `${origin} ${identifier}`
const namings = stepIndex(({ advertises, resource }) => advertises && resource && keyOf(resource))

/** What the resource called itself at the time of this step. A call that it refuses is held to the name given next. */
export function nameAt(resource: Resource, step: Step, model: Model): ResourceName {
  const [before, after] = [namings.before(model, keyOf(resource), step), namings.after(model, keyOf(resource), step)]
  const naming = step.resource === resource && isRefused(step) ? (after ?? before) : (before ?? after)
  return step.advertises ?? naming?.advertises ?? resource
}

export function supportedScopes(resource: Resource | undefined): string[] {
  return asStrings(resource?.metadata?.scopes_supported)
}
