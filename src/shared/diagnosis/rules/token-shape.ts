import { typeOf } from '../../tokens/jwt'
import { acceptedBefore, labelOf, presented, topicsFor } from '../presented'
import { defineRule } from '../rule'
import { birthOf, isApiCall, requestHeader, stepAt } from '../steps'
import { hopName, pair, quote, quoteAll } from '../wording'

const strayCharacters = defineRule({
  id: 'token-has-stray-characters',
  on: ['token', 'api'],
  about: ['key', 'request', 'type'],
  find(inquiry) {
    for (const one of presented(inquiry)) {
      const { token } = one
      // A token that was issued in the trace is compared with its original instead.
      if (token.issuedAt !== undefined || token.damaged || token.role === 'saml-assertion') continue
      const { padded, unencoded = [] } = inquiry.model.secret(token.value)
      const quotes = unencoded.filter((character) => `'"`.includes(character))
      if (!padded && quotes.length === 0) continue
      return {
        hop: birthOf(token),
        title: 'The token has stray characters',
        summary: `the ${labelOf(one)} ${padded ? 'begins or ends with white space, such as a line break' : `contains the quotation mark ${quoteAll(quotes)}`}.`,
        fix: padded
          ? 'Trim the value after reading it from a file or a command.'
          : "Send the bare text. Look for JSON that was not parsed, or for Python bytes written as `b'…'`.",
        about: topicsFor(one, ['key', 'request', 'type']),
        certainty: 'proven',
      }
    }
    return undefined
  },
})

export const tokenNotSendable = defineRule({
  id: 'token-not-sendable',
  on: ['delivery'],
  about: ['transport'],
  find({ step, earlier, model }) {
    const token = earlier.findLast(({ flow, issued }) => issued && flow === step.flow)?.issued
    const breaks = token && model.secret(token.value).unencoded?.some((character) => '\r\n'.includes(character))
    if (!step.hop.error || !isApiCall(step) || token?.issuedAt === undefined || !breaks) return undefined
    return {
      hop: token.issuedAt,
      title: 'The token cannot go in a header',
      summary: 'the `access_token` that the server issued contains a line break, so no request can carry it.',
      fix: 'Have the server issue tokens with no white space; some base64 encoders wrap their lines.',
      spec: 'RFC 6750 §2.1',
      certainty: 'proven',
    }
  },
})

const sentTwice = defineRule({
  id: 'token-sent-twice',
  on: ['api'],
  about: ['request'],
  find({ step }) {
    const ways = step.carriedBy
    if (ways.length < 2) return undefined
    const places = ways.map((way) =>
      way === 'query' || way === 'body' ? `in the ${way}` : 'in an `Authorization` header',
    )
    const inHeaders = new Set(places).size === 1
    return {
      hop: step.index,
      title: 'The request carries more than one token',
      summary: `the call has ${inHeaders ? `${ways.length} \`Authorization\` headers` : `a token ${places.join(' and another ')}`}, and an API takes exactly one.`,
      fix: "Send one `Authorization` header. Look for a fixed one in the client's configuration, or one that a proxy adds.",
      spec: 'RFC 6750 §2',
      certainty: 'proven',
    }
  },
})

export const newTokenUnused = defineRule({
  id: 'new-token-unused',
  on: ['api'],
  about: ['time', 'key', 'reuse'],
  find({ step, earlier, model }) {
    const token = step.sent.access
    if (!token || token.sanitised || token.issuedAt !== undefined || token.damaged) return undefined
    const program = requestHeader(step, 'user-agent')
    const issuing = earlier.findLast(
      (other) =>
        other.issued?.role === 'access-token' &&
        other.flow === step.flow &&
        requestHeader(other, 'user-agent') === program,
    )
    if (!issuing || issuing.issued?.uses.some(({ hop }) => hop < step.index)) return undefined
    const refused = stepAt(model, token.uses.find(({ hop }) => hop < issuing.index && !model.steps[hop]?.ok)?.hop)
    return {
      hop: step.index,
      title: 'The client does not use its new token',
      summary: `the client got an access token at ${hopName(issuing)}, but \`Authorization\` holds ${refused ? `the old one that was refused at ${hopName(refused)}` : 'another, which no hop issued'}.`,
      fix: "Look for a fixed `Authorization` header in the client's configuration, or a cache that the new token does not replace.",
      certainty: 'likely',
    }
  },
})

const untyped = defineRule({
  id: 'access-token-type',
  on: ['api'],
  about: ['type'],
  find({ step, said }) {
    const token = step.sent.access
    const header = token?.claims && token.jwt?.header
    if (!header || !/\btyp\b|at\+jwt/i.test(said)) return undefined
    // Some APIs insist on the profile's type, and others have never heard of it.
    const wanted = typeOf(header) === 'at+jwt' ? 'JWT' : 'at+jwt'
    return {
      hop: birthOf(token),
      title: "The API does not take the token's type",
      summary: `the API objects to the \`typ\` in the token's header, which is ${header.typ ? quote(header.typ) : 'missing'}.`,
      mismatch: pair('typ', String(header.typ ?? ''), 'Probably expected', wanted),
      fix: 'Have the server type its access tokens `at+jwt`, and the API accept that type.',
      spec: 'RFC 9068 §4',
      certainty: 'likely',
    }
  },
})

export const sharedSecretSignature = defineRule({
  id: 'grant-signed-with-secret',
  on: ['token'],
  about: ['key'],
  find(inquiry) {
    const token = inquiry.step.sent.assertion
    if (token?.signature.status !== 'symmetric' || acceptedBefore(inquiry).length > 0) return undefined
    return {
      hop: birthOf(token),
      title: 'The assertion is signed with a shared secret',
      summary: `the \`alg\` of the \`assertion\` is ${quote(token.jwt?.header.alg)}, and most servers verify a grant with a public key only.`,
      fix: 'Sign with the private key, naming `RS256` or `ES256`: many libraries choose `HS256` unless they are told.',
      spec: 'RFC 7523 §5',
      certainty: 'likely',
    }
  },
})

export const TOKEN_SHAPE_RULES = [strayCharacters, sentTwice, untyped]
