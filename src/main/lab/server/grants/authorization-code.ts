import type { AuthorizationCode } from 'oidc-provider'
import { sha256Base64Url } from '../../../../shared/tokens/encoding'
import { OAuthError, required } from '../../site/oauth-error'
import type { Authority } from '../authority'
import { type GrantType, issueTokens, resourcesWithin, type TokenRequest } from '../token-response'

function verifierProblem({ skips }: Authority, { codeChallenge }: AuthorizationCode, verifier: string | null) {
  if (Boolean(codeChallenge) !== Boolean(verifier)) {
    if (skips('pkce-downgrade')) return undefined
    return verifier ? 'A `code_verifier` came, but the sign-in had no challenge.' : 'The `code_verifier` is missing.'
  }
  if (!verifier || skips('pkce-verifier')) return undefined
  if (!/^[\w.~-]{43,128}$/.test(verifier)) return 'The `code_verifier` must be 43 to 128 unreserved characters.'
  return sha256Base64Url(verifier) === codeChallenge ? undefined : 'The `code_verifier` does not fit the challenge.'
}

function codeProblem(authority: Authority, code: AuthorizationCode, { client, params, proofKey }: TokenRequest) {
  if (code.clientId !== client && !authority.skips('code-client')) return 'The code was issued to another client.'
  if (code.redirectUri !== params.get('redirect_uri') && !authority.skips('code-redirect-uri')) {
    return 'The `redirect_uri` is not the one in the authorization request.'
  }
  if (code.dpopJkt && code.dpopJkt !== proofKey) return 'The code is bound to another DPoP key.'
  return verifierProblem(authority, code, params.get('code_verifier'))
}

export const authorizationCode: GrantType = {
  name: 'authorization_code',
  parameters: ['code', 'code_verifier', 'redirect_uri'],
  async respond(authority, request, provider) {
    const code = await provider.AuthorizationCode.find(required(request.params, 'code'))
    const consent = authority.consents.get(code?.grantId ?? '')
    if (!code || !consent) throw new OAuthError('invalid_grant', 'The code is unknown or has expired.')
    const problem = codeProblem(authority, code, request)
    if (problem) throw new OAuthError('invalid_grant', problem)
    if ('consumed' in code && code.consumed && !authority.skips('code-reuse')) {
      consent.revoked = true
      throw new OAuthError('invalid_grant', 'The code has been used already.')
    }
    const resources = resourcesWithin(authority, consent, request.params)
    await code.consume()
    return issueTokens(authority, consent, request, { resources, nonce: code.nonce })
  },
}
