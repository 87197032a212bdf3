import type { Step } from '../../analysis/model'
import { headerValues } from '../../http/headers'
import { parseUrl, withoutQuery } from '../../http/url'
import { asNumber, isJsonObject } from '../../json'
import { essentialKey, PRIVATE_JWK_MEMBERS } from '../../tokens/jwk'
import { typeOf } from '../../tokens/jwt'
import { cite, defineCheck, fail, pass, unknown, warn } from '../define'
import { earlierUse } from '../evidence/reuse'
import { againstClock, isUntimed, LEEWAY_SECONDS, timeClaimsFlaw } from '../evidence/time'
import { isAccepted, isRecovered, isRefused, responseHeader, stepIndex } from '../evidence/traffic'
import { claim, missingClaims } from '../evidence/values'
import { differ, duration, quote, quoteAll } from '../wording'

export const dpopProofForm = defineCheck({
  id: 'dpop-proof-form',
  title: 'The DPoP proof is well formed',
  spec: cite('RFC 9449', '4.2'),
  requirements: ['RFC9449-1'],
  why: 'A server must refuse a proof that lacks any of these parts.',
  fix: 'Send one JWT typed `dpop+jwt`, signed with an asymmetric key whose public half is in `jwk`, with `jti`, `htm`, `htu` and `iat`.',
  on: 'any',
  judge({ sent: { proof }, hop }) {
    if (!proof) return undefined
    if (proof.sanitised) return unknown('The exporter blanked the proof.')
    if (headerValues(hop.request.headers, 'dpop').length > 1)
      return fail('The request has more than one `DPoP` header.')
    if (!proof.jwt?.claims) return fail('The `DPoP` header is not a JWT.')
    const { header } = proof.jwt
    const type = typeOf(header) ?? ''
    if (type !== 'dpop+jwt')
      return fail(`The proof's \`typ\` is ${quote(type)}.`, differ(['typ', type], ['Expected', 'dpop+jwt']))
    if (/^(none|HS)/i.test(String(header.alg)))
      return fail(`The proof's \`alg\` is ${quote(header.alg)}, which is not asymmetric.`)
    const { jwk } = header
    if (!isJsonObject(jwk) || !essentialKey(jwk)) return fail('The proof has no usable `jwk`.')
    if (PRIVATE_JWK_MEMBERS.some((member) => member in jwk)) return fail("The proof's `jwk` holds the private key.")
    const missing = missingClaims(proof, ['jti', 'htm', 'htu', 'iat'])
    return missing.length > 0
      ? fail(`The proof has no ${quoteAll(missing)}.`)
      : pass('The proof has its type, a public key and every required claim.')
  },
})

export const dpopProofTarget = defineCheck({
  id: 'dpop-proof-target',
  title: 'The proof is for this method and URL',
  spec: cite('RFC 9449', '4.3'),
  requirements: ['RFC9449-1', 'RFC9449-2'],
  why: 'These two claims keep a proof from being replayed at another endpoint.',
  fix: 'Make a proof for each request, with its method in `htm` and its public URL, less query and fragment, in `htu`.',
  on: 'any',
  judge(step) {
    const [htm, htu] = [claim(step.sent.proof, 'htm'), claim(step.sent.proof, 'htu')]
    if (htm === undefined || htu === undefined) return undefined
    const { method } = step.hop.request
    const url = withoutQuery(step.url?.href ?? step.hop.request.url)
    if (htm !== method)
      return fail(
        `The proof's \`htm\` is ${quote(htm)}, but the request is a ${quote(method)}.`,
        differ(['htm', htm], ['Method', method]),
      )
    const details = differ(['htu', htu], ['URL called', url])
    if (withoutQuery(parseUrl(htu)?.href ?? htu) !== url) {
      // With mutual TLS, a server may expect its usual endpoint in a proof that is sent to the alias.
      const isAlias = isAccepted(step) && step.server?.tokenEndpoints.includes(htu)
      return (isAlias ? warn : fail)(
        `The proof's \`htu\` is ${quote(htu)}, but the request goes to ${quote(url)}.`,
        details,
      )
    }
    if (htu !== withoutQuery(htu))
      return (isRefused(step) ? fail : warn)(`The proof's \`htu\` ${quote(htu)} has a query or fragment.`, details)
    return pass(`The proof is for ${quote(`${htm} ${htu}`)}.`)
  },
})

export const dpopTokenHash = defineCheck({
  id: 'dpop-token-hash',
  title: 'The proof holds the hash of the token that it comes with',
  spec: cite('RFC 9449', '4.3'),
  requirements: ['RFC9449-1', 'RFC9449-3'],
  why: '`ath` keeps a proof from being used with another token.',
  fix: 'Set `ath` to the SHA-256 of the access token in base64url, and work it out again after each refresh.',
  on: ['resource', 'userinfo'],
  judge({ sent: { proof, access } }, model) {
    if (!proof?.claims) return undefined
    const ath = claim(proof, 'ath')
    const { length, digests = [] } = access ? model.secret(access.value) : {}
    if (access && ath === undefined) return fail('The proof has no `ath`.')
    if (length === undefined)
      return ath === undefined
        ? undefined
        : unknown('The access token is not in the capture, so `ath` cannot be checked.')
    const method = digests.find(({ value }) => value === ath)?.method
    if (method === 'S256') return pass("`ath` is the access token's hash.")
    return fail(
      method
        ? `\`ath\` is derived from the token in the wrong form (${quote(method)}).`
        : `\`ath\` ${quote(ath)} is not the hash of the access token that is sent.`,
    )
  },
})

function nonceScope(step: Step): string {
  return `${step.url?.origin} ${step.kind === 'resource' || step.kind === 'challenge' ? 'resource' : 'server'} ${step.hop.sender}`
}

const nonces = stepIndex((step) => (responseHeader(step, 'dpop-nonce') === undefined ? undefined : nonceScope(step)))

export const dpopNonce = defineCheck({
  id: 'dpop-nonce',
  title: "The proof carries the server's nonce",
  spec: cite('RFC 9449', '8'),
  requirements: ['RFC9449-5', 'RFC9449-2'],
  why: 'A server that hands out nonces refuses every proof without the current one.',
  fix: 'On `use_dpop_nonce`, sign a new proof with the `DPoP-Nonce` value and send again. Keep one nonce for each server.',
  on: 'any',
  judge(step, model) {
    const { proof } = step.sent
    if (!proof?.claims) return undefined
    const [sent, source] = [claim(proof, 'nonce'), nonces.before(model, nonceScope(step), step)]
    if (step.oauthError?.code !== 'use_dpop_nonce')
      return sent !== undefined && isAccepted(step) ? pass('The server took the nonce in the proof.') : undefined
    if (isRecovered(step, model)) return pass('The server asked for a nonce, and the client tried again with it.')
    if (responseHeader(step, 'dpop-nonce') === undefined)
      return fail('The server asks for a nonce, but sends no `DPoP-Nonce` header.')
    const given = source && responseHeader(source, 'dpop-nonce')
    if (given !== undefined && given !== sent && source?.oauthError?.code === 'use_dpop_nonce') {
      return fail(
        `The server gave a nonce at hop ${source.index + 1}, but the proof has ${sent === undefined ? 'none' : 'another'}.`,
        differ(['nonce in the proof', sent ?? ''], ['DPoP-Nonce', given]),
      )
    }
    return unknown('The server asks for a nonce. The trace shows no request with it that got through.')
  },
})

const earlierProof = earlierUse('proof', (step) => step.hop.response !== undefined)
const USUAL_PROOF_WINDOW = 60

export const dpopProofFresh = defineCheck({
  id: 'dpop-proof-fresh',
  title: 'The proof is new',
  spec: cite('RFC 9449', '11.1'),
  requirements: ['RFC9449-2'],
  why: 'A server takes a proof for a short time only, and may refuse a `jti` that it has seen.',
  fix: "Sign a new proof, with a new `jti` and the current time, for each request. Keep the client's clock right.",
  on: 'any',
  judge(step, model) {
    const { proof } = step.sent
    const made = asNumber(proof?.claims?.iat)
    if (!proof || made === undefined || timeClaimsFlaw(proof)) return undefined
    const broken = isRefused(step) && !isRecovered(step, model) ? fail : warn
    const earlier = earlierProof(step, model)
    if (earlier)
      return broken(`The proof's \`jti\` ${quote(claim(proof, 'jti'))} was already sent at hop ${earlier.index + 1}.`)
    if (isUntimed(step)) return unknown('The source does not say when this request was made.')
    const age = step.time - made
    if (Math.abs(age) <= (isRefused(step) ? USUAL_PROOF_WINDOW : LEEWAY_SECONDS))
      return pass('The proof is recent, and its `jti` is new.')
    return broken(
      `The proof is dated ${duration(age)} ${age > 0 ? 'before' : 'after'} the request.`,
      againstClock('iat', made, step),
    )
  },
})
