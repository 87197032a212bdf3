import type { Token } from '../../analysis/model'
import { claim } from '../../checks/evidence/values'
import { asString, asStrings, isJsonObject } from '../../json'
import { CLIENT_ASSERTION_TYPE, GRANT_TYPE, TOKEN_TYPE } from '../../oauth'
import { formDecode } from '../../tokens/encoding'
import { differing, nearestOf } from '../near-miss'
import { defineRule } from '../rule'
import { birthOf, param, stepAt } from '../steps'
import { duration, hopName, pair, quote, quoteAll } from '../wording'
import { fromCheck, inSignIn, withIssuing } from './from-check'

const TOKEN_TYPES = Object.values(TOKEN_TYPE)
const SPELLINGS: Record<string, string[]> = {
  grant_type: ['authorization_code', 'refresh_token', 'client_credentials', 'password', ...Object.values(GRANT_TYPE)],
  subject_token_type: TOKEN_TYPES,
  actor_token_type: TOKEN_TYPES,
  requested_token_type: TOKEN_TYPES,
  client_assertion_type: [CLIENT_ASSERTION_TYPE],
}

const lastPart = (urn: string) => urn.split(':').at(-1) ?? urn

const misspelt = defineRule({
  id: 'registered-name-misspelt',
  on: ['token'],
  about: ['request', 'type'],
  find({ step }) {
    for (const [name, known] of Object.entries(SPELLINGS)) {
      const value = param(step, name)
      if (!value || known.includes(value)) continue
      const meant =
        nearestOf(value, known) ??
        known.find((one) => lastPart(one).replace('_', '-') === lastPart(value).replace('_', '-'))
      if (!meant) continue
      return {
        hop: step.index,
        title: `The ${name} is misspelt`,
        summary: `${quote(name)} is ${quote(value)}, where the registered name is ${quote(meant)}${differing(value, meant)}.`,
        mismatch: pair(name, value, 'Registered name', meant),
        fix: `Send ${quote(`${name}=${meant}`)}, encoded once.`,
        remedy: { hop: step.index, param: name, value: meant },
        certainty: 'proven',
      }
    }
    return undefined
  },
})

const NEEDED: Record<string, string> = {
  authorization_code: 'code',
  refresh_token: 'refresh_token',
  [GRANT_TYPE.deviceCode]: 'device_code',
}

const parameterMissing = defineRule({
  id: 'grant-parameter-missing',
  on: ['token'],
  about: ['request', 'reuse'],
  find({ step, earlier }) {
    const name = Object.entries(NEEDED).find(([grant]) => grant === param(step, 'grant_type'))?.[1]
    const value = name && param(step, name)
    if (!name || (value && !/^(undefined|null|None)$/.test(value))) return undefined
    const last =
      name === 'refresh_token' ? earlier.findLast((other) => other.issued && other.server === step.server) : undefined
    const lost = last && !last.refreshToken ? last : undefined
    const remark = lost
      ? ` The response at ${hopName(lost)} had none${lost.sent.refresh ? ', which means that the old one stays good' : ''}.`
      : ''
    const origin = lost?.sent.code ? (lost.signIn?.requestAt ?? lost.index) : step.index
    return {
      hop: origin,
      title: `The request has no ${name}`,
      summary: `the client sends ${value ? quote(`${name}=${value}`) : `no ${quote(name)}`}.${remark}`,
      fix: lost?.sent.refresh
        ? 'Keep the refresh token that you have unless a response brings a new one.'
        : lost
          ? 'Ask for `offline_access`, and refresh only when a refresh token was issued.'
          : `Send the ${quote(name)} that the server gave.`,
      spec: 'RFC 6749 §5.2',
      certainty: 'proven',
    }
  },
})

const notOffered = defineRule({
  id: 'grant-not-offered',
  on: ['token'],
  about: ['request', 'type'],
  find({ step, error, said }) {
    const lists = {
      grant_type: 'grant_types_supported',
      requested_token_type: 'identity_chaining_requested_token_types_supported',
    }
    for (const [name, member] of Object.entries(lists)) {
      const [value, offered] = [param(step, name), asStrings(step.server?.metadata?.[member])]
      const stated = name === 'grant_type' ? error === 'unsupported_grant_type' : said.includes(name)
      if (!value || offered.includes(value) || (offered.length === 0 && !stated)) continue
      return {
        hop: step.index,
        title: `The server does not offer this ${name}`,
        summary: `the client sends ${quote(`${name}=${value}`)}, ${offered.length > 0 ? `but ${quote(member)} has only ${quoteAll(offered)}` : 'and the server does not support it'}.`,
        mismatch: offered.length > 0 ? pair(name, value, member, offered.join(' ')) : undefined,
        fix: 'Switch it on at the server, or use one that the server offers.',
        spec: 'RFC 8414 §2',
        certainty: stated ? (offered.length > 0 ? 'proven' : 'likely') : 'possible',
      }
    }
    return undefined
  },
})

const actorNotAllowed = defineRule({
  id: 'actor-not-allowed',
  on: ['token'],
  about: ['audience'],
  find({ step, error }) {
    const mayAct = step.sent.subject?.claims?.may_act
    if (!isJsonObject(mayAct) || error === 'invalid_target') return undefined
    const actor = step.sent.actor
    const [allowed, acting] = actor
      ? [asString(mayAct.sub), claim(actor, 'sub')]
      : [asString(mayAct.client_id ?? mayAct.sub), step.client?.id]
    if (!allowed || !acting || allowed === acting) return undefined
    return {
      hop: step.index,
      title: 'Another party is allowed to act for the user',
      summary: `\`may_act\` in the \`subject_token\` names ${quote(allowed)}, but ${actor ? 'the `sub` of the `actor_token`' : 'the client'} is ${quote(acting)}${differing(allowed, acting)}.`,
      mismatch: pair('Actor', acting, 'may_act', allowed),
      fix: 'Act as the party that `may_act` names, or have the subject token issued for this one.',
      spec: 'RFC 8693 §4.4',
      certainty: 'proven',
    }
  },
})

const subjectIsNoUser = defineRule({
  id: 'subject-is-no-user',
  on: ['token', 'api'],
  about: ['type', 'scope'],
  find({ step: refused, model }) {
    // A server may carry such an exchange out, and leave it to the API to refuse the result.
    const step = stepAt(model, refused.sent.access?.issuedAt) ?? refused
    const grantBehind = (token: Token | undefined) => param(stepAt(model, token?.issuedAt), 'grant_type')
    const { subject, actor, assertion } = step.sent
    const onBehalfOf = step.params.has('requested_token_use')
    if (grantBehind(onBehalfOf ? assertion : subject) !== 'client_credentials') return undefined
    const common = { hop: step.index, spec: 'RFC 8693 §2.1' }
    if (grantBehind(actor) === 'authorization_code') {
      return {
        ...common,
        title: 'Subject and actor are swapped',
        summary: `the \`subject_token\` is the client's own (\`sub\` ${quote(claim(subject, 'sub'))}), and the \`actor_token\` is the user's (\`sub\` ${quote(claim(actor, 'sub'))}).`,
        fix: "Send the user's token as `subject_token` and the client's as `actor_token`.",
        certainty: step === refused ? 'proven' : 'likely',
      }
    }
    return {
      ...common,
      title: 'The token to exchange has no user',
      summary: 'the token to exchange came from `client_credentials`, so there is no user to act for.',
      fix: "Exchange the user's token, or ask for the downstream token by `client_credentials` directly.",
      certainty: onBehalfOf ? 'likely' : 'possible',
    }
  },
})

const deviceCodeLapsed = defineRule({
  id: 'device-code-expired',
  on: ['token'],
  about: ['time'],
  find({ step, model, error }) {
    if (error !== 'expired_token' || !step.params.has('device_code')) return undefined
    const start = stepAt(model, step.sent.deviceCode && birthOf(step.sent.deviceCode))
    const life = Number(start?.json?.expires_in)
    return {
      hop: step.index,
      title: 'The user did not approve the device in time',
      summary: `the \`device_code\`${life ? `, good for ${duration(life)} by its \`expires_in\`,` : ''} ran out while the client was still polling.`,
      fix: 'Start again, and show the user the new code and address.',
      spec: 'RFC 8628 §3.5',
      certainty: 'proven',
    }
  },
})

const URL_PARAMETERS = ['redirect_uri', 'resource', 'audience', 'client_id', 'request_uri', 'scope']

const badlyEncoded = defineRule({
  id: 'parameter-badly-encoded',
  on: ['token', 'authorization'],
  about: ['request', 'redirect', 'audience', 'client', 'scope'],
  find({ step, model }) {
    for (const request of [step, stepAt(model, step.client ? undefined : step.signIn?.requestAt) ?? step]) {
      const twice = URL_PARAMETERS.find((name) => /^(https?|urn|api)%3A/i.test(param(request, name) ?? ''))
      const value = twice && param(request, twice)
      if (twice && value) {
        const once = formDecode(value)
        return {
          hop: request.index,
          title: 'A parameter is encoded twice',
          summary: `after decoding, the server reads ${quote(twice)} as ${quote(value)}.`,
          mismatch: pair(twice, value, 'Encoded once', once),
          fix: 'Hand the plain value to whatever builds the query or form.',
          remedy: { hop: request.index, param: twice, value: once },
          certainty: 'proven',
        }
      }
      const escaped = [...request.params.keys()].find((name) => name.startsWith('amp;'))
      if (escaped)
        return {
          hop: request.index,
          title: 'The URL is escaped for HTML',
          summary: `the parameters are joined by \`&amp;\`, so the server reads ${quote(escaped)} in place of ${quote(escaped.replace(/^(amp;)+/, ''))}.`,
          fix: 'Escape the URL once where it is written into a page, and never in a redirect or a script.',
          certainty: 'proven',
        }
      const [holder, swallowed] =
        [...request.params]
          .map(([name, text]) => [name, /\?(response_type|client_id|redirect_uri|scope|state)=/.exec(text)?.[1]])
          .find(([, name]) => name && !request.params.has(name)) ?? []
      if (swallowed)
        return {
          hop: request.index,
          title: 'The URL has a second question mark',
          summary: `the endpoint already has a query and the client adds its own with another \`?\`, so ${quote(swallowed)} ends up inside ${quote(holder)}.`,
          fix: "Add parameters to the endpoint's query with `&`.",
          spec: 'RFC 6749 §3.1',
          certainty: 'proven',
        }
    }
    return undefined
  },
})

export const REQUEST_FORM_RULES = [
  badlyEncoded,
  fromCheck('token-request-form', {
    title: 'The token request is not a posted form',
    on: ['token'],
    about: ['request', 'client'],
  }),
  misspelt,
  fromCheck('no-repeated-parameter', {
    title: 'A parameter is sent twice',
    on: ['token', 'authorization'],
    about: ['request'],
    at: inSignIn,
  }),
  parameterMissing,
  fromCheck('exchange-request', { title: 'The exchange lacks a parameter', on: ['token'], about: ['request', 'type'] }),
  fromCheck('resource-syntax', {
    title: 'The resource is malformed',
    on: ['token', 'authorization'],
    about: ['audience'],
    at: inSignIn,
  }),
  fromCheck('token-response', {
    title: 'The token response is incomplete',
    on: ['tokens', 'delivery'],
    about: ['transport'],
    refine: (cause, { step }) => (step.json && cause.summary.startsWith('The answer has no') ? cause : undefined),
  }),
]

export const EXCHANGE_RULES = [
  fromCheck('subject-token-type', {
    title: 'The subject token is not of the declared type',
    on: ['token'],
    about: ['type', 'request'],
    remedy: 'subject_token_type',
  }),
  fromCheck('exchange-response', {
    title: 'The exchange issues another kind of token than was asked',
    on: ['token', 'api'],
    about: ['type', 'audience'],
    at: withIssuing,
    warning: 'proven',
    refine: (cause) => (cause.mismatch?.[0].label === 'issued_token_type' ? cause : undefined),
  }),
  fromCheck('grant-redemption', {
    title: 'The grant is not redeemed as an assertion',
    on: ['token'],
    about: ['type', 'request'],
  }),
  fromCheck('grant-claims', {
    title: 'The grant is malformed',
    on: ['token'],
    about: ['type', 'request', 'key'],
    at: (inquiry) => [...withIssuing(inquiry), inquiry.step.sent.assertion && birthOf(inquiry.step.sent.assertion)],
    refine: (cause) =>
      cause.mismatch?.[0].label === 'typ'
        ? { ...cause, fix: `Have its issuer set \`typ\` in the header to ${quote(cause.mismatch[1].value)}.` }
        : cause,
  }),
  fromCheck('grant-client', {
    title: 'The grant names another client',
    on: ['token'],
    about: ['audience', 'client'],
    // The client's id at home is the one that a mistake brings along, on whichever side it is made.
    refine: (cause, { step, model }) =>
      step.client?.id === stepAt(model, step.sent.assertion?.issuedAt)?.client?.id
        ? {
            ...cause,
            hop: step.index,
            fix: 'Authenticate here with the id and credentials that this server gave the client, not those of the home server.',
          }
        : cause,
  }),
  fromCheck('grant-single-use', { title: 'The assertion is used twice', on: ['token'], about: ['reuse'] }),
  fromCheck('exchange-target', {
    title: 'The exchange does not name its target',
    on: ['token'],
    about: ['audience', 'request'],
  }),
  subjectIsNoUser,
  actorNotAllowed,
  deviceCodeLapsed,
  notOffered,
  fromCheck('jwt-access-token', {
    title: 'The access token is malformed',
    on: ['api'],
    about: ['type', 'request'],
    at: withIssuing,
    failure: 'possible',
  }),
]
