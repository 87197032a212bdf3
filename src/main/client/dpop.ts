import type { KeyPairKeyObjectResult } from 'node:crypto'
import { challengesOf } from '../../shared/http/challenge'
import { headerValue } from '../../shared/http/headers'
import { parseUrl, withoutQuery } from '../../shared/http/url'
import { sha256Base64Url } from '../../shared/tokens/encoding'
import type { HopRequest } from '../../shared/trace/types'
import type { Sent } from '../net/transport'
import { newKeyPair } from '../platform/key-pair'
import type { Change, Edits } from './edits'
import { randomValue, signJwt } from './sign-jwt'
import { errorCodeOf } from './stop'

const rsa = () => newKeyPair('rsa')
const KEY_MAKERS = new Map<string, () => KeyPairKeyObjectResult>([
  ['ES256', () => newKeyPair()],
  ['EdDSA', () => newKeyPair('ed25519')],
  ['PS256', rsa],
  ['RS256', rsa],
])

export interface ProofRequest {
  /** Set at a resource: the token that goes with the proof. */
  token?: string
  /** Those that the server accepts. They matter only for the first proof, when the key is made. */
  algorithms?: string[]
}

function makeKey(accepted: string[] = []) {
  const [alg, make] = [...KEY_MAKERS].find(([name]) => accepted.length === 0 || accepted.includes(name)) ?? [
    'RS256',
    rsa,
  ]
  return { alg, ...make() }
}

/** A server and a resource on one origin keep their nonces apart (RFC 9449 §9). */
function nonceOwner(url: string, { token }: ProofRequest): string {
  return `${token === undefined ? 'server' : 'resource'} ${parseUrl(url)?.origin}`
}

/** One key for a whole run, and the latest nonce from each server (RFC 9449). */
export class Dpop {
  private key?: ReturnType<typeof makeKey>
  private readonly nonces = new Map<string, string>()

  async prove(request: HopRequest, proof: ProofRequest, now: number, edits: Edits, changes: Change[]): Promise<string> {
    this.key ??= makeKey(proof.algorithms)
    const { alg, publicKey, privateKey } = changes.some((change) => change.proof?.freshKey)
      ? makeKey([this.key.alg])
      : this.key
    const header = { typ: 'dpop+jwt', alg, jwk: publicKey.export({ format: 'jwk' }) }
    const claims = {
      jti: randomValue(),
      htm: request.method,
      htu: withoutQuery(parseUrl(request.url)?.href ?? request.url),
      iat: now,
      ath: proof.token && sha256Base64Url(proof.token),
      nonce: this.nonces.get(nonceOwner(request.url, proof)),
    }
    return signJwt(
      ...edits.editJwt(
        header,
        claims,
        changes.map((change) => change.proof),
      ),
      privateKey,
    )
  }

  /** Keeps the answer's nonce, and says whether the request should be sent again with it. */
  wantsRetry(sent: Sent, proof: ProofRequest): boolean {
    const headers = sent.hop.response?.headers
    const nonce = headerValue(headers, 'dpop-nonce')
    if (!nonce) return false
    this.nonces.set(nonceOwner(sent.hop.request.url, proof), nonce)
    return [errorCodeOf(sent), ...challengesOf(headers).map(({ params }) => params.error)].includes('use_dpop_nonce')
  }
}
