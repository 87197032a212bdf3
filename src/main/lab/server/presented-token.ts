import { type Identity, identityOf } from '../../../shared/federation/identity'
import { asString, type JsonObject } from '../../../shared/json'
import { TOKEN_TYPE } from '../../../shared/oauth'
import { audiencesOf, decodeJwt, typeOf } from '../../../shared/tokens/jwt'
import { OAuthError, required } from '../site/oauth-error'
import { signatureProblem, timeProblem } from '../site/verify-jwt'
import type { Authority } from './authority'
import { identityAtHome } from './consent'
import { ACCESS_TOKEN_TYPE } from './mint'

/** A subject or actor token that this server issued, once verified. */
export interface PresentedToken {
  claims: JsonObject
  identity: Identity
}

interface Reading {
  type: string
  claims: JsonObject
}

async function read(authority: Authority, text: string): Promise<Reading | string> {
  const access = authority.accessTokens.get(text)
  const held = access ?? authority.refreshTokens.get(text)
  if (held?.spent || held?.consent.revoked) return 'it has been revoked'
  if (held) return { type: access ? TOKEN_TYPE.accessToken : TOKEN_TYPE.refreshToken, claims: held.claims }

  const anySignature = authority.skips('subject-token-signature')
  const jwt = decodeJwt(text)
  if (jwt?.claims) {
    if (jwt.claims.iss !== authority.issuer) return `its issuer is \`${jwt.claims.iss}\`, not this server`
    const problem = await signatureProblem(text, jwt, () => [authority.key.publicJwk], { anySignature })
    if (problem) return problem
    // Grants name a client in `client_id`; an ID token names its client in `aud` alone.
    const other = jwt.claims.client_id ? 'a grant' : TOKEN_TYPE.idToken
    return { type: typeOf(jwt.header) === ACCESS_TOKEN_TYPE ? TOKEN_TYPE.accessToken : other, claims: jwt.claims }
  }
  const claims = (await import('./saml')).readAssertion(authority, text, anySignature)
  return typeof claims === 'string' ? claims : { type: TOKEN_TYPE.saml2, claims }
}

function fitsType(declared: string, actual: string, text: string): boolean {
  const anyJwt = declared === TOKEN_TYPE.jwt && decodeJwt(text) !== undefined && actual.startsWith('urn:')
  return declared === actual || anyJwt
}

export async function verifyPresentedToken(
  authority: Authority,
  params: URLSearchParams,
  role: 'subject' | 'actor',
): Promise<PresentedToken> {
  const refuse = (problem: string) => new OAuthError('invalid_request', `The ${role} token is refused: ${problem}.`)
  const text = required(params, `${role}_token`)
  const declared = required(params, `${role}_token_type`)
  const reading = await read(authority, text)
  if (typeof reading === 'string') throw refuse(reading)

  const { type, claims } = reading
  if (!fitsType(declared, type, text) && !authority.skips('subject-token-type')) {
    throw refuse(`it is declared as \`${declared}\`, and is \`${type}\``)
  }
  const late = authority.skips('subject-token-expiry') ? undefined : timeProblem(claims, authority.now())
  if (late) throw refuse(late)
  if (type !== TOKEN_TYPE.idToken && type !== TOKEN_TYPE.saml2) return { claims, identity: identityOf(claims) }

  // These prove a sign-in and carry no scopes, so they are worth what that sign-in could get.
  const signIn = { client: audiencesOf(claims)[0] ?? '', user: asString(claims.sub) ?? '', resources: [] }
  try {
    return { claims, identity: identityAtHome(authority, signIn) }
  } catch (error) {
    throw error instanceof OAuthError ? new OAuthError('invalid_request', error.message) : error
  }
}
