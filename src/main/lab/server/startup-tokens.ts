import { InputError } from '../../../shared/errors'
import type { StartupToken } from '../../../shared/federation/lab-options'
import { patched } from '../patch'
import { allowed, OAuthError } from '../site/oauth-error'
import type { Authority, Consent } from './authority'
import { consentTo } from './consent'
import { mintGrant, mintIdToken, mintRefreshToken } from './mint'
import { ACR } from './sign-in'
import { issueTokens } from './token-response'

function grantFor(authority: Authority, { identity, context }: Consent, { resources = [] }: StartupToken) {
  const { policy } = authority.site
  const route = { from: authority.domain.id, to: policy.domainNamed(resources[0] ?? '')?.id ?? resources.join() }
  const { grant, audiences } = allowed(policy.exchange({ ...route, client: identity.client, subject: identity }))
  return mintGrant(authority, { identity: grant, context }, { audiences })
}

const MINTS: Record<
  StartupToken['type'],
  (authority: Authority, consent: Consent, token: StartupToken) => Promise<string>
> = {
  'access-token': async (authority, consent) =>
    (await issueTokens(authority, consent, { client: consent.identity.client }, consent)).access_token,
  'id-token': (authority, consent) => mintIdToken(authority, consent),
  'refresh-token': async (authority, consent) => mintRefreshToken(authority, { ...consent, refreshable: true }),
  saml: async (authority, consent) => (await import('./saml')).mintAssertion(authority, consent),
  grant: grantFor,
}

async function issue(server: Authority, token: StartupToken): Promise<string> {
  const authority = { ...server, now: () => server.now() - (token.age ?? 0) }
  const { client, user, scope, type, resources = [] } = token
  const context = user ? { acr: ACR.password, auth_time: authority.now() } : {}
  try {
    const consent = consentTo(authority, { client, user, scope, context, resources: type === 'grant' ? [] : resources })
    const { act, ...claims } = token.claims ?? {}
    const identity = { ...consent.identity, claims: patched(consent.identity.claims, claims) }
    return await MINTS[type](authority, { ...consent, identity, context: { ...context, act } }, token)
  } catch (error) {
    if (!(error instanceof OAuthError)) throw error
    throw new InputError(`The start-up token ${token.variable} cannot be issued. ${error.message}`)
  }
}

/** The tokens that a client holds before its flow begins, each with its variable's name. */
export function issueStartupTokens(authority: Authority): Promise<[string, string][]> {
  const tokens = authority.options.startupTokens ?? []
  return Promise.all(
    tokens.map(async (token): Promise<[string, string]> => [token.variable, await issue(authority, token)]),
  )
}
