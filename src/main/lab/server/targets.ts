import type { FederationApi } from '../../../shared/federation/schema'
import { isAbsoluteUri } from '../../../shared/http/url'
import { OAuthError } from '../site/oauth-error'
import type { Authority } from './authority'

/** What an access token is for. */
export interface Target {
  audience: string
  api?: FederationApi
}

/** Its own APIs, and those elsewhere that name it as one of their servers. */
export function apisServedBy({ site, domain }: Authority): FederationApi[] {
  return site.policy.federation.domains.flatMap(({ id, apis }) =>
    apis.filter((api) => [id, ...(api.servers ?? []), api.moves?.to].includes(domain.id)),
  )
}

export function targetOf(api: FederationApi): Target {
  return { audience: api.audience ?? api.resource, api }
}

export function targetError({ options }: Authority, description: string): OAuthError {
  return new OAuthError(options.resourceError ?? 'invalid_target', description)
}

/** The request's `resource` values, as far as this server heeds them. */
export function requestedResources(authority: Authority, values: string[]): string[] {
  const mode = authority.options.resourceParameter
  if (mode === 'rejected' && values.length > 0) {
    throw new OAuthError('invalid_request', 'This server does not take the `resource` parameter.')
  }
  return mode === 'ignored' ? [] : [...new Set(values)]
}

export function findTargets(authority: Authority, resources: string[]): Target[] {
  const apis = apisServedBy(authority)
  return resources.map((resource) => {
    const api = apis.find((each) => each.resource === resource)
    if (api) return targetOf(api)
    if (resource === authority.issuer || authority.skips('resource')) return { audience: resource }
    const wellFormed = isAbsoluteUri(resource) && !resource.includes('#')
    const problem = wellFormed
      ? 'is not one that this server issues tokens for'
      : 'must be an absolute URI with no fragment'
    throw targetError(authority, `The resource \`${resource}\` ${problem}.`)
  })
}

/** The API that the policy should narrow to: only when the request names exactly one. */
export function soleApi(targets: Target[]): string | undefined {
  return targets.length === 1 ? targets[0]?.api?.id : undefined
}
