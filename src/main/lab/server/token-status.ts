import type { JsonObject } from '../../../shared/json'
import { audiencesOf } from '../../../shared/tokens/jwt'
import { timeProblem } from '../site/verify-jwt'
import type { Authority } from './authority'
import { targetOf } from './targets'

/** RFC 7662. A token is described only to its own client and to the API that it is for. */
export function introspect(authority: Authority, token: string, caller: string | undefined): JsonObject {
  const access = authority.accessTokens.get(token)
  const held = access ?? authority.refreshTokens.get(token)
  if (!held) return { active: false }
  const { claims, consent, spent } = held
  const api = authority.site.policy.api(caller ?? '')?.api
  const entitled = caller === consent.identity.client || (api && audiencesOf(claims).includes(targetOf(api).audience))
  if (!entitled && !authority.skips('introspection-caller')) return { active: false }
  const ended = spent || consent.revoked || timeProblem(claims, authority.now())
  if (ended && !authority.skips('introspection-state')) return { active: false }
  const token_type = Object.hasOwn(claims.cnf ?? {}, 'jkt') ? 'DPoP' : 'Bearer'
  return { active: true, ...claims, ...(access && { token_type }) }
}

/** RFC 7009. Revoking a refresh token also ends the access tokens that came with it. */
export function revoke({ accessTokens, refreshTokens }: Authority, token: string, caller: string | undefined): void {
  const access = accessTokens.get(token)
  const held = access ?? refreshTokens.get(token)
  if (!held || held.consent.identity.client !== caller) return
  if (access) access.spent = true
  else held.consent.revoked = true
}
