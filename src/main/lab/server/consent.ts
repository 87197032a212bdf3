import type { Identity } from '../../../shared/federation/identity'
import type { JsonObject } from '../../../shared/json'
import { splitScope } from '../../../shared/oauth'
import { allowed } from '../site/oauth-error'
import type { Authority, Consent } from './authority'
import { findTargets, soleApi } from './targets'

/** These ask for kinds of token, and give no access. */
const PROTOCOL_SCOPES = ['openid', 'offline_access', 'profile', 'email']

export function accessScopes({ site, domain }: Authority, scope: string | null | undefined, at = domain.id): string[] {
  const known = site.policy.scopesOf(at)
  return splitScope(scope).filter((name) => known.has(name) || !PROTOCOL_SCOPES.includes(name))
}

export interface SignIn {
  client: string
  user?: string
  scope?: string | null
  resources: string[]
  context?: JsonObject
}

/** The policy knows a client by its id in the file, even when it came by its metadata document's URL. */
export function listedId({ site }: Authority, client: string): string {
  const documents = site.policy.federation.domains.flatMap(({ server }) => server.clientDocuments ?? [])
  return documents.find(({ url }) => url === client)?.client ?? client
}

export function identityAtHome(authority: Authority, { client, user, scope, resources }: SignIn): Identity {
  const { token } = allowed(
    authority.site.policy.signIn({
      domain: authority.domain.id,
      client: listedId(authority, client),
      user,
      scopes: accessScopes(authority, scope),
      api: soleApi(findTargets(authority, resources)),
    }),
  )
  return { ...token, client }
}

export function consentTo(authority: Authority, signIn: SignIn): Consent {
  const asked = signIn.user ? splitScope(signIn.scope) : []
  return {
    identity: identityAtHome(authority, signIn),
    resources: signIn.resources,
    context: signIn.context ?? {},
    openid: asked.includes('openid'),
    refreshable: asked.includes('offline_access') || Boolean(signIn.user && authority.options.refreshTokens),
  }
}
