import type { PlacedApi } from '../../../shared/federation/directory'
import { resourceMetadataUrl } from '../../../shared/http/url'
import { asStrings, type JsonObject, parseJsonObject } from '../../../shared/json'
import { GRANT_TYPE, TOKEN_TYPE } from '../../../shared/oauth'
import { OAuthError } from '../site/oauth-error'
import { publishesMetadata } from './discovery'
import type { Resource } from './resource'

export interface OnwardCall extends JsonObject {
  api: string
  status?: number
}

async function serverOf({ caller }: Resource, { api, domain }: PlacedApi): Promise<string> {
  const url = publishesMetadata(api) ? resourceMetadataUrl(api.resource) : undefined
  const metadata = url ? await caller.document(url) : undefined
  const named = metadata?.resource === api.resource ? asStrings(metadata.authorization_servers) : []
  return named[0] ?? domain.server.issuer
}

/** The resource server as client (RFC 10092 Appendix B.1): it trades its caller's token for one to the next API. */
async function tokenFor(resource: Resource, subjectToken: string, target: PlacedApi): Promise<string> {
  const { caller, domain, site } = resource
  const home = domain.server.issuer
  const { binding } = target.api
  const scope = target.api.scopes.join(' ')
  const wanted = { resource: target.api.resource, scope }
  const exchange = {
    grant_type: GRANT_TYPE.tokenExchange,
    subject_token: subjectToken,
    subject_token_type: TOKEN_TYPE.accessToken,
  }
  const brokered = site.policy.trust(domain.id, target.domain.id)?.actingClient === 'authorization-server'
  if (brokered || target.domain === domain) {
    const params = { ...exchange, requested_token_type: TOKEN_TYPE.accessToken, ...wanted }
    return (await caller.requestToken(home, params, binding)).access_token
  }
  const issuer = await serverOf(resource, target)
  const grant = await caller.requestToken(home, {
    ...exchange,
    requested_token_type: TOKEN_TYPE.jwt,
    resource: issuer,
    scope,
  })
  const redemption = { grant_type: GRANT_TYPE.jwtBearer, assertion: grant.access_token, resource: wanted.resource }
  return (await caller.requestToken(issuer, redemption, binding)).access_token
}

async function call(resource: Resource, subjectToken: string, target: PlacedApi, query: string): Promise<OnwardCall> {
  const { id, binding } = target.api
  try {
    const token = await tokenFor(resource, subjectToken, target)
    const { response, error } = await resource.caller.callApi(target.api.resource + query, token, binding)
    return { api: id, status: response?.status, body: parseJsonObject(response?.body), error: error?.message }
  } catch (error) {
    if (!(error instanceof OAuthError)) throw error
    return { api: id, error: `${error.code}: ${error.message}` }
  }
}

/** Calls each API in `calls`, or follows only the path that `?calls=first,second` gives. */
export async function callOnward(resource: Resource, subjectToken: string, url: URL): Promise<OnwardCall[]> {
  const [next, ...rest] = url.searchParams.get('calls')?.split(',') ?? []
  const query = next === undefined ? '' : `?calls=${rest.map(encodeURIComponent).join(',')}`
  const results: OnwardCall[] = []
  for (const id of resource.api.calls) {
    const target = resource.site.policy.api(id)
    if (target && (next ?? id) === id)
      results.push(await call(resource, subjectToken, target, target.api.calls.length > 0 ? query : ''))
  }
  return results
}
