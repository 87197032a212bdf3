import { identityOf } from '../../../shared/federation/identity'
import { listed } from '../../../shared/federation/refusal'
import type { FederationApi, FederationDomain } from '../../../shared/federation/schema'
import { resourceMetadataUrl } from '../../../shared/http/url'
import { asNumber, type JsonObject } from '../../../shared/json'
import { splitScope } from '../../../shared/oauth'
import { basePath, isWithin, type LabRequest, type LabResponse, type Mount, toDescription } from '../site/http'
import { allowed, OAuthError } from '../site/oauth-error'
import type { Site } from '../site/site'
import { readAccessToken } from './access-token'
import { challenge, publishesMetadata, resourceMetadata } from './discovery'
import { callOnward } from './onward'
import { type Credential, checkPossession } from './possession'
import { Resource } from './resource'

type Rule = NonNullable<FederationApi['rules']>[number]

const CHALLENGED = /^(invalid_(token|dpop_proof)|insufficient_(scope|user_authentication)|use_dpop_nonce)$/

function credentialOf({ incoming }: LabRequest): Credential | undefined {
  const [, scheme, token] = /^(bearer|dpop) +(.+)$/i.exec(incoming.headers.authorization ?? '') ?? []
  return token ? { token, dpop: scheme?.toLowerCase() === 'dpop' } : undefined
}

function ruleFor({ resource, rules = [] }: FederationApi, { method, url }: LabRequest): Rule {
  const applies = (rule: Rule) =>
    (rule.method?.toUpperCase() ?? method) === method &&
    isWithin(url.pathname, basePath(resource) + (rule.path ?? '').replace(/\/$/, ''))
  return rules.find(applies) ?? {}
}

function checkRule(resource: Resource, { scope, acr, maxAge }: Rule, claims: JsonObject): void {
  const identity = identityOf(claims)
  if (!resource.skips('token-scope')) {
    allowed(resource.site.policy.serve(resource.api.id, identity))
    const missing = splitScope(scope).filter((name) => !identity.scopes.includes(name))
    if (missing.length > 0) throw new OAuthError('insufficient_scope', `This request needs ${listed(missing)}.`)
  }
  const stale = maxAge !== undefined && resource.now() - (asNumber(claims.auth_time) ?? 0) > maxAge
  if (stale || (acr && claims.acr !== acr)) {
    const wanted = { acr_values: acr, max_age: maxAge?.toString() }
    throw new OAuthError(
      'insufficient_user_authentication',
      'This request needs a stronger or more recent sign-in.',
      wanted,
    )
  }
}

async function serve(resource: Resource, request: LabRequest, sent: Credential, rule: Rule): Promise<LabResponse> {
  const token = await readAccessToken(resource, sent.token)
  await checkPossession(resource, request, sent, token)
  checkRule(resource, rule, token)
  resource.answered++
  const { subject, scopes, claims } = identityOf(token)
  const onward = await callOnward(resource, sent.token, request.url)
  const json = { api: resource.api.id, sub: subject, scope: scopes.join(' '), claims, act: token.act }
  if (onward.length === 0) return { status: 200, json }
  return { status: onward.every(({ status }) => status === 200) ? 200 : 502, json: { ...json, onward } }
}

async function handleCall(resource: Resource, request: LabRequest): Promise<LabResponse> {
  const rule = ruleFor(resource.api, request)
  const scope = rule.scope ?? resource.api.scopes.join(' ')
  const sent = credentialOf(request)
  if (!sent) return challenge(resource, scope, false)
  try {
    return await serve(resource, request, sent, rule)
  } catch (error) {
    if (!(error instanceof OAuthError)) throw error
    if (CHALLENGED.test(error.code)) return challenge(resource, scope, sent.dpop, error)
    return { status: 503, json: { error: 'temporarily_unavailable', error_description: toDescription(error.message) } }
  }
}

export function mountApi(site: Site, domain: FederationDomain, api: FederationApi): Mount {
  const resource = new Resource(site, domain, api)
  const base = basePath(api.resource)
  const metadataPath = publishesMetadata(api) ? basePath(resourceMetadataUrl(api.resource) ?? '') : undefined
  return {
    origin: new URL(api.resource).origin,
    paths: metadataPath ? [base, metadataPath] : [base],
    now: resource.now,
    async handle(request) {
      const path = basePath(request.url.href)
      if (path === metadataPath) return { status: 200, json: resourceMetadata(resource) }
      if (path.startsWith('/.well-known/')) return { status: 404, json: { error: 'not_found' } }
      return handleCall(resource, request)
    },
  }
}
