import { formatChallenge } from '../../../shared/http/challenge'
import { resourceMetadataUrl, serverMetadataUrls } from '../../../shared/http/url'
import type { JsonObject } from '../../../shared/json'
import { patched } from '../patch'
import { type LabResponse, toDescription } from '../site/http'
import type { OAuthError } from '../site/oauth-error'
import type { Resource } from './resource'

const STATUS: Record<string, number> = { invalid_request: 400, insufficient_scope: 403 }

export function publishesMetadata({ discovery }: Resource['api']): boolean {
  return discovery === 'resource-metadata' || discovery === 'well-known'
}

export function resourceMetadata({ api, trusted }: Resource): JsonObject {
  const metadata = {
    resource: api.resource,
    authorization_servers: trusted.map(({ server }) => server.issuer),
    scopes_supported: api.scopes.length > 0 ? api.scopes : undefined,
    bearer_methods_supported: ['header'],
    ...(api.binding === 'dpop' && {
      dpop_bound_access_tokens_required: true,
      dpop_signing_alg_values_supported: ['ES256'],
    }),
    ...(api.binding === 'mtls' && { tls_client_certificate_bound_access_tokens: true }),
  }
  return patched(metadata, api.metadata)
}

function links({ api, trusted }: Resource): string[] {
  const own = {
    resource_uri: [api.resource],
    oauth_server_metadata_uri: trusted.flatMap(({ server }) => serverMetadataUrls(server.issuer).slice(0, 1)),
  }
  return Object.entries(
    patched<Record<string, string | string[]>>(api.discovery === 'link' ? own : {}, api.links),
  ).flatMap(([relation, targets]) => [targets].flat().map((target) => `<${target}>; rel="${relation}"`))
}

/** With no `refusal`, the request had no token: RFC 6750 then wants no error code, and Distributed OAuth wants one. */
export function challenge(
  resource: Resource,
  scope: string | undefined,
  usedDpop: boolean,
  refusal?: OAuthError,
): LabResponse {
  const { api, trusted } = resource
  const dpop = usedDpop || api.binding === 'dpop'
  const error = refusal?.code ?? (api.discovery === 'link' ? 'invalid_token' : undefined)
  const error_description = refusal && toDescription(refusal.message)
  const params = {
    error,
    error_description,
    resource_metadata: api.discovery === 'resource-metadata' ? resourceMetadataUrl(api.resource) : undefined,
    issuer: api.discovery === 'issuer' ? trusted[0]?.server.issuer : undefined,
    scope: scope || undefined,
    algs: dpop ? 'ES256' : undefined,
    ...refusal?.params,
  }
  const given = patched(params, api.challenge)
  // RFC 6750 §3 wants at least one parameter.
  const own = formatChallenge(dpop ? 'DPoP' : 'Bearer', Object.keys(given).length > 0 ? given : { realm: api.id })
  return {
    status: STATUS[error ?? ''] ?? 401,
    headers: {
      'WWW-Authenticate': [...(api.otherChallenges ?? []), own].join(', '),
      Link: links(resource),
      ...(dpop && api.dpopNonce && { 'DPoP-Nonce': resource.nonce }),
    },
    json: refusal && { error, error_description },
  }
}
