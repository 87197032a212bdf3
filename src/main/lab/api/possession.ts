import { parseUrl } from '../../../shared/http/url'
import { asNumber, asString, isJsonObject, type JsonObject } from '../../../shared/json'
import { sha256Base64Url } from '../../../shared/tokens/encoding'
import { thumbprintOf } from '../../../shared/tokens/jwk'
import { decodeJwt, typeOf } from '../../../shared/tokens/jwt'
import { type LabRequest, peerCertificate } from '../site/http'
import { OAuthError } from '../site/oauth-error'
import { verifies } from '../site/verify-jwt'
import { invalidToken } from './access-token'
import type { Resource } from './resource'

const PROOF_WINDOW = 60

export interface Credential {
  token: string
  dpop: boolean
}

const invalidProof = (problem: string) => new OAuthError('invalid_dpop_proof', `The DPoP proof is refused: ${problem}.`)

function claimsProblem(resource: Resource, { method, url }: LabRequest, claims: JsonObject): string | undefined {
  const target = parseUrl(asString(claims.htu))
  if (claims.htm !== method) return `its \`htm\` is not \`${method}\``
  if (target?.origin !== url.origin || target.pathname !== url.pathname) {
    return `its \`htu\` is not \`${url.origin}${url.pathname}\``
  }
  const age = resource.now() - (asNumber(claims.iat) ?? 0)
  if (Math.abs(age) > PROOF_WINDOW) return `its \`iat\` is ${Math.abs(age)} s from this server’s time`
  const id = asString(claims.jti)
  if (!id || resource.seenProofs.get(id)) return 'its `jti` is missing or has been used'
  resource.seenProofs.set(id, true, 2 * PROOF_WINDOW + 1)
  return undefined
}

/** RFC 9449 §4.3 and §7.1. */
async function checkProof(resource: Resource, request: LabRequest, token: string, boundKey: unknown): Promise<void> {
  const [text, ...others] = request.incoming.headersDistinct.dpop ?? []
  if (!text || others.length > 0) throw invalidProof('there must be exactly one')
  const { header, claims } = decodeJwt(text) ?? {}
  if (!claims || typeOf(header) !== 'dpop+jwt' || !isJsonObject(header?.jwk)) {
    throw invalidProof('it is not a `dpop+jwt` with a `jwk`')
  }
  if (!resource.skips('dpop-proof')) {
    const problem = (await verifies(text, header.jwk))
      ? claimsProblem(resource, request, claims)
      : 'its signature does not verify'
    if (problem) throw invalidProof(problem)
    if (resource.api.dpopNonce && claims.nonce !== resource.nonce) {
      throw new OAuthError('use_dpop_nonce', 'Put the nonce from `DPoP-Nonce` in the proof.')
    }
  }
  if (resource.skips('dpop-binding')) return
  if (claims.ath !== sha256Base64Url(token)) throw invalidProof('its `ath` is not the hash of this token')
  if (!boundKey || boundKey !== thumbprintOf(header.jwk)) {
    throw invalidToken('it is not bound to the key of the proof')
  }
}

/** A bound token needs its key, and an API that demands binding takes no other token. */
export async function checkPossession(resource: Resource, request: LabRequest, sent: Credential, claims: JsonObject) {
  const { binding } = resource.api
  const { jkt, 'x5t#S256': certificate } = isJsonObject(claims.cnf) ? claims.cnf : ({} as JsonObject)
  if (sent.dpop) await checkProof(resource, request, sent.token, jkt)
  else if ((jkt || binding === 'dpop') && !resource.skips('dpop-as-bearer')) {
    throw invalidToken(jkt ? 'it is bound to a key, and came as `Bearer`' : 'this API takes only DPoP-bound tokens')
  }
  if ((!certificate && binding !== 'mtls') || resource.skips('certificate-binding')) return
  if (!certificate) throw invalidToken('this API takes only certificate-bound tokens')
  if (certificate !== peerCertificate(request.incoming)?.thumbprint) {
    throw invalidToken('it is bound to a certificate that this connection did not present')
  }
}
