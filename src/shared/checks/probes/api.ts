import { cite } from '../define'
import { defineProbe, must, should } from '../define-probe'
import { judgeLateToken } from '../evidence/acceptance'

const refusal = should('invalid_token')
const proofRefusal = should('invalid_dpop_proof', 'invalid_token')

export const tokenAudience = defineProbe({
  id: 'probe-token-audience',
  title: 'A token for another API is refused',
  spec: cite('RFC 9700', '2.3'),
  requirements: ['RFC9700-9', 'RFC9068-2', 'DIST-19', 'DIST-20', 'RI-15'],
  why: 'Every other API of the same server could replay its tokens here.',
  fix: "Require the API's own identifier in `aud`.",
  refusal,
})

export const tokenSignature = defineProbe({
  id: 'probe-token-signature',
  title: 'An altered access token is refused',
  spec: cite('RFC 9068', '4'),
  requirements: ['RFC9068-2'],
  why: 'An API that only decodes tokens lets anyone write their own.',
  fix: "Verify the signature with the issuer's keys, or introspect the token.",
  refusal,
})

export const tokenUnsigned = defineProbe({
  id: 'probe-token-unsigned',
  title: 'An unsigned access token is refused',
  spec: cite('RFC 8725', '3.1'),
  requirements: ['RFC8725-1', 'RFC9068-2'],
  why: 'Anyone can write a JWT whose `alg` is `none`.',
  fix: 'Keep a list of allowed algorithms, without `none`.',
  refusal,
})

export const tokenExpired = defineProbe({
  id: 'probe-token-expired',
  title: 'An expired access token is refused',
  spec: cite('RFC 9068', '4'),
  requirements: ['RFC9068-2'],
  why: 'A leaked token would otherwise work for ever.',
  fix: 'Check `exp`, with a few minutes of leeway at most.',
  refusal,
  letsExpire: true,
  whenAccepted: judgeLateToken,
})

export const idTokenAtApi = defineProbe({
  id: 'probe-id-token-at-api',
  title: 'An ID token is refused as an access token',
  spec: cite('RFC 8725', '3.12'),
  requirements: ['RFC8725-4', 'RFC9068-2'],
  why: 'Every app that a user signs in to would have access to the API.',
  fix: "Require the type `at+jwt`, and the API's own identifier in `aud`.",
  refusal,
})

export const dpopProof = defineProbe({
  id: 'probe-dpop-proof',
  title: 'A proof for another request, an old one or a forged one is refused',
  spec: cite('RFC 9449', '4.3'),
  requirements: ['RFC9449-2'],
  why: 'One captured proof would otherwise serve for any request at any time.',
  fix: "Verify the proof's signature, `htm`, `htu` and `iat`.",
  refusal: proofRefusal,
})

export const dpopBinding = defineProbe({
  id: 'probe-dpop-binding',
  title: 'A proof by another key, or for another token, is refused',
  spec: cite('RFC 9449', '7.1'),
  requirements: ['RFC9449-3', 'DIST-21'],
  why: 'A thief can make proofs with a key of their own.',
  fix: "Compare the proof's key with `cnf.jkt`, and `ath` with the token's hash.",
  refusal: proofRefusal,
})

export const dpopAsBearer = defineProbe({
  id: 'probe-dpop-as-bearer',
  title: 'A bound token is refused as a bearer token',
  spec: cite('RFC 9449', '7.2'),
  requirements: ['RFC9449-4', 'DIST-21'],
  why: 'A thief would simply leave the proof out.',
  fix: 'Refuse the `Bearer` scheme for each token that has `cnf.jkt`.',
  refusal,
})

export const certificateBinding = defineProbe({
  id: 'probe-certificate-binding',
  title: 'A certificate-bound token is refused without its certificate',
  spec: cite('RFC 8705', '3'),
  requirements: ['RFC8705-1', 'DIST-21'],
  why: 'The binding protects nothing unless the API checks it.',
  fix: "Compare the hash of the connection's client certificate with `cnf` `x5t#S256`.",
  refusal: must('invalid_token'),
})
