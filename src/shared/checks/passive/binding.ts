import type { Model, Step, Token } from '../../analysis/model'
import { thumbprintOf } from '../../tokens/jwk'
import { cite, defineCheck, fail, pass, unknown, warn } from '../define'
import { confirmationOf } from '../evidence/chain'
import { isAccepted, isRefused, stepAt } from '../evidence/traffic'
import { isIssuedAs } from '../evidence/values'
import { differ, quote } from '../wording'

function proofKey(step: Step | undefined): string | undefined {
  return thumbprintOf(step?.sent.proof?.jwt?.header.jwk)
}

/** By its `cnf`; for a token that cannot be read, by the proof with which it was obtained. */
function boundKey(token: Token | undefined, model: Model): string | undefined {
  const issuing = stepAt(model, token?.issuedAt)
  const isBound = isIssuedAs('dpop', issuing)
  return confirmationOf(token, 'jkt') ?? (isBound ? proofKey(issuing) : undefined)
}

/** What the request presents that is tied to a key, and that key. */
function boundValue(step: Step, model: Model): [name: string, key: string | undefined] {
  if (step.sent.access) return ['access token', boundKey(step.sent.access, model)]
  if (step.sent.code)
    return ['code', step.signIn?.params.get('dpop_jkt') ?? proofKey(stepAt(model, step.signIn?.requestAt))]
  // A confidential client's refresh token is tied to its credentials, and it may change keys.
  const isPublic = step.client?.methods.length === 0 && !isAccepted(step)
  return [
    'refresh token',
    step.sent.refresh && isPublic ? proofKey(stepAt(model, step.sent.refresh.issuedAt)) : undefined,
  ]
}

export const dpopKeyBinding = defineCheck({
  id: 'dpop-key-binding',
  title: 'The proof is signed with the key that the token is bound to',
  spec: cite('RFC 9449', '7.1'),
  requirements: ['RFC9449-3', 'CHAIN-43'],
  why: 'This is what makes a stolen token useless. It also defeats a client that has lost its key.',
  fix: 'Keep the key for as long as its tokens live, across reloads and instances, or get new tokens with the new key.',
  on: ['resource', 'userinfo', 'token'],
  judge(step, model) {
    const [name, bound] = boundValue(step, model)
    const used = proofKey(step)
    if (bound === undefined || used === undefined) return undefined
    const spec = cite('RFC 9449', step.sent.access ? '7.1' : step.sent.code ? '10' : '5')
    return used === bound
      ? pass(`The proof's key is the one that the ${name} is bound to.`, { spec })
      : fail(`The ${name} is bound to the key ${quote(bound)}, but the proof is signed with ${quote(used)}.`, {
          ...differ(["Proof's key", used], ['Bound key (jkt)', bound]),
          spec,
        })
  },
})

export const dpopScheme = defineCheck({
  id: 'dpop-scheme',
  title: 'A bound token is sent as DPoP, with a proof',
  spec: cite('RFC 9449', '7.2'),
  requirements: ['RFC9449-4', 'RFC9449-1'],
  why: 'An API that knows DPoP must refuse a bound token that comes as a bearer token.',
  fix: "Follow the response's `token_type`: for `DPoP`, send `Authorization: DPoP` and a `DPoP` header; for `Bearer`, neither.",
  on: ['resource', 'userinfo'],
  judge(step, model) {
    const { access, proof } = step.sent
    const [isBound, asDpop] = [boundKey(access, model) !== undefined, step.carriedBy.includes('DPoP')]
    if (asDpop && !proof)
      return isAccepted(step) && model.trace.context.origin === 'capture'
        ? unknown('The `DPoP` header is not in the capture.')
        : fail('The token is sent as `DPoP`, but with no proof.', { spec: cite('RFC 9449', '7.1') })
    // An API that has never heard of DPoP may take a bound token as a bearer token.
    if (isBound && !asDpop)
      return (isAccepted(step) ? warn : fail)(
        'The token is bound to a DPoP key, but is sent as a bearer token.',
        differ(['Scheme', step.carriedBy], ['Expected', 'DPoP']),
      )
    if (!asDpop) return undefined
    if (isBound) return pass('The bound token is sent as `DPoP`, with a proof.')
    const issuedAsBearer = isIssuedAs('bearer', stepAt(model, access?.issuedAt))
    if (!issuedAsBearer && !access?.claims) return unknown('The trace does not show whether the token is bound.')
    return (isRefused(step) ? fail : warn)('The token is not bound to a key, but is sent as `DPoP`.', {
      ...differ(['Scheme', 'DPoP'], ['Expected', 'Bearer']),
      origin: access?.issuedAt,
    })
  },
})

export const certificateBinding = defineCheck({
  id: 'certificate-binding',
  title: 'The client presents the certificate that the token is bound to',
  spec: cite('RFC 8705', '3'),
  requirements: ['RFC8705-1', 'CHAIN-43'],
  why: 'The API must refuse the token over a connection with any other certificate, or with none.',
  fix: 'Use one certificate at the token endpoint and the API, and get a new token when it is renewed.',
  on: ['resource', 'userinfo'],
  judge({ sent, hop: { tls } }) {
    const bound = confirmationOf(sent.access, 'x5t#S256')
    if (bound === undefined) return undefined
    if (!tls)
      return unknown('The token is bound to a certificate, but the trace does not show which one the client presented.')
    if (tls.clientCertificate === bound) return pass('The client presented the certificate that the token is bound to.')
    return fail(
      `The token is bound to the certificate ${quote(bound)}, but the client presented ${tls.clientCertificate ? quote(tls.clientCertificate) : 'none'}.`,
      differ(['Certificate presented', tls.clientCertificate ?? ''], ['x5t#S256 in the token', bound]),
    )
  },
})
