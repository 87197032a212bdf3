import { listed } from '../../../../shared/federation/refusal'
import { isJsonObject } from '../../../../shared/json'
import { OAuthError, required } from '../../site/oauth-error'
import { timeProblem } from '../../site/verify-jwt'
import type { Authority, IssuedToken } from '../authority'
import { accessScopes } from '../consent'
import { type GrantType, issueTokens, resourcesWithin, type TokenRequest } from '../token-response'

function tokenProblem(authority: Authority, { claims, consent, spent }: IssuedToken, request: TokenRequest) {
  if (consent.identity.client !== request.client && !authority.skips('refresh-client')) {
    return 'it was issued to another client'
  }
  const bound = isJsonObject(claims.cnf) ? Object.values(claims.cnf)[0] : undefined
  if (bound && bound !== request.proofKey && bound !== request.certificate) return 'it is bound to another key'
  // Reuse after rotation means that two parties hold it, and the server cannot tell which is the thief.
  consent.revoked ||= spent
  return spent ? 'it has been used already' : timeProblem(claims, authority.now())
}

export const refreshToken: GrantType = {
  name: 'refresh_token',
  parameters: ['refresh_token'],
  async respond(authority, request) {
    const held = authority.refreshTokens.get(required(request.params, 'refresh_token'))
    const problem = held ? tokenProblem(authority, held, request) : 'it is unknown'
    if (!held || problem) throw new OAuthError('invalid_grant', `The refresh token is refused: ${problem}.`)

    const { consent } = held
    const asked = accessScopes(authority, request.params.get('scope'))
    const wider = asked.filter((scope) => !consent.identity.scopes.includes(scope))
    if (wider.length > 0 && !authority.skips('refresh-scope')) {
      throw new OAuthError('invalid_scope', `A refresh cannot add ${listed(wider)}.`)
    }
    const resources = resourcesWithin(authority, consent, request.params)
    const tokens = await issueTokens(authority, consent, request, {
      resources,
      scopes: asked.length > 0 ? asked : undefined,
    })
    held.spent = request.isPublic && !authority.skips('refresh-rotation')
    return held.spent ? tokens : { ...tokens, refresh_token: undefined }
  },
}
