import { type ClaimChange, compareClaims } from '../../analysis/claim-changes'
import type { Model, Step, Token } from '../../analysis/model'
import { parseJsonObject } from '../../json'
import { cite, defineCheck, pass, unknown, warn } from '../define'
import { exchangeOf, isIdJag, issuedGrant, redeemedGrant } from '../evidence/chain'
import { beyond, mappedScopes } from '../evidence/values'
import { differ, quote, quoteAll } from '../wording'

const BOTH_ENDS = ['token-exchange', 'jwt-bearer'] as const

/** The token that went in and the one that came out, at either end of a chain. */
function crossing(step: Step, model: Model): [before: Token, after: Token] | undefined {
  const [before, after] = issuedGrant(step, model)
    ? [step.sent.subject, step.issued]
    : [redeemedGrant(step), step.issued]
  const isChained = step.kind === 'token-exchange' || exchangeOf(before, model)
  return before && after && isChained ? [before, after] : undefined
}

const ENVELOPE = ['iss', 'aud', 'exp', 'nbf', 'iat', 'jti']
const TOLD: ClaimChange['change'][] = ['mapped', 'narrowed', 'widened', 'changed', 'added', 'withheld']

export const claimsTranscribed = defineCheck({
  id: 'claims-transcribed',
  title: 'What becomes of the claims at the boundary',
  spec: cite('RFC 10092', '2.5'),
  requirements: ['CHAIN-7', 'CHAIN-21', 'CHAIN-22', 'CHAIN-24'],
  why: 'Either server may map, add or withhold claims. The two must agree on what the result means, and on who the user is.',
  fix: 'Agree on the mapping with the other domain, and keep a subject in every token.',
  on: BOTH_ENDS,
  judge(step, model) {
    const [before, after] = crossing(step, model) ?? []
    if (!before || !after) return undefined
    if (!before.claims || !after.claims)
      return unknown('One of the two tokens cannot be read, so their claims cannot be compared.')
    if (before.claims.sub !== undefined && after.claims.sub === undefined)
      return warn('The new token has no `sub`, so it no longer says who the user is.')
    const changes = compareClaims(before.claims, after.claims).filter(({ claim }) => !ENVELOPE.includes(claim))
    const told = TOLD.flatMap((kind) => {
      const names = changes.filter(({ change }) => change === kind).map(({ claim }) => claim)
      return names.length > 0 ? `${kind} ${quoteAll(names)}` : []
    })
    return pass(told.length > 0 ? `The server ${told.join('; ')}.` : 'The claims are carried over unchanged.')
  },
})

const CONTACT_CLAIMS = ['email', 'name', 'given_name', 'family_name', 'preferred_username', 'picture']
const SENSITIVE_CLAIMS = ['birthdate', 'gender', 'address', 'phone_number', 'ssn', 'national_id', 'salary']

export const grantPersonalData = defineCheck({
  id: 'grant-personal-data',
  title: 'The grant carries little personal data',
  spec: cite('RFC 10092', '6'),
  requirements: ['CHAIN-41'],
  why: 'All that is in the grant is disclosed to the other domain, and to the client.',
  fix: 'Withhold each claim that the other domain does not need.',
  on: 'token-exchange',
  judge(step, model) {
    const grant = issuedGrant(step, model)
    if (!grant) return undefined
    if (!grant.claims) return unknown('The grant cannot be read.')
    const [sensitive = [], contact = []] = [SENSITIVE_CLAIMS, CONTACT_CLAIMS].map((names) =>
      names.filter((name) => grant.claims?.[name] !== undefined),
    )
    if (sensitive.length > 0) return warn(`The grant discloses ${quoteAll([...sensitive, ...contact])}.`)
    return pass(
      contact.length > 0
        ? `Beside the subject, the grant discloses ${quoteAll(contact)}.`
        : 'The grant has none of the usual personal claims.',
    )
  },
})

export const scopeNotWidened = defineCheck({
  id: 'scope-not-widened',
  title: 'Scope does not grow along the chain',
  spec: cite('Identity Chaining -03', '2.5'),
  requirements: ['CHAIN-23', 'RFC7521-1'],
  why: 'Crossing a boundary must not give a client more than the user granted.',
  fix: 'Issue only the scopes that the incoming token earns. Declare how the names correspond in `scopeMappings`.',
  on: BOTH_ENDS,
  judge(step, model) {
    const [before, after] = crossing(step, model) ?? []
    if (!before || !after?.scopes?.length || before.role === 'id-token' || before.role === 'saml-assertion')
      return undefined
    const held = before.scopes ?? []
    const mapped = held.flatMap((scope) => mappedScopes(model, scope))
    const extra = beyond(after.scopes, [...held, ...mapped])
    if (extra.length === 0) return pass(`${quoteAll(after.scopes)} is within what the incoming token holds.`)
    if (!before.scopes) return unknown("The trace does not show the incoming token's scope.")
    const story = `The new token has ${quoteAll(extra)}, and the incoming one only ${quoteAll(held)}.`
    // An ID-JAG's scope is in the terms of the server that redeems it, as is that of a grant with scopes in common.
    const sameTerms = step.kind === 'jwt-bearer' && (isIdJag(before, model) || extra.length < after.scopes.length)
    if (mapped.length === 0 && !sameTerms)
      return unknown(`${story} Scope names differ between domains, and no mapping is declared.`)
    return warn(story, {
      ...differ(['Scope issued', after.scopes.join(' ')], ['Scope held', held.join(' ')]),
      ...(step.kind === 'jwt-bearer' && { spec: cite('RFC 7521', '4.1') }),
    })
  },
})

export const keyBindingKept = defineCheck({
  id: 'key-binding-kept',
  title: "The caller's key is kept across the boundary",
  spec: cite('RFC 10092', 'B.3'),
  requirements: ['CHAIN-43'],
  why: 'When a server fetches the token for its caller, the token must be bound to the caller, who is to use it.',
  fix: "Copy the key that is passed on into the new token's `cnf`.",
  on: 'jwt-bearer',
  judge(step) {
    const grant = redeemedGrant(step)
    const wanted =
      parseJsonObject(step.params.get('requested_cnf') ?? undefined) ??
      grant?.claims?.requested_cnf ??
      grant?.claims?.cnf
    if (!wanted || !step.issued) return undefined
    if (!step.issued.claims) return unknown('The token cannot be read, so its binding is unknown.')
    const [bound = '', asked] = [JSON.stringify(step.issued.claims.cnf), JSON.stringify(wanted)]
    return bound === asked
      ? pass('The token is bound to the key that was passed on.')
      : warn(
          `The key ${quote(asked)} was passed on, but the token is ${bound ? 'bound to another' : 'not bound'}.`,
          differ(['cnf of the token', bound], ['Key passed on', asked]),
        )
  },
})
