import { splitScope } from '../../oauth'
import { cite, defineCheck, fail, pass, unknown, warn } from '../define'
import { publishedIssuer } from '../evidence/issuers'
import { earlierUse } from '../evidence/reuse'
import { isCodeRedemption, originalRequest } from '../evidence/sign-ins'
import { isAccepted, isRecovered, isRefused, stepAt, stepIndex } from '../evidence/traffic'
import { askedScopes, beyond, isBlanked } from '../evidence/values'
import { differ, duration, quote, quoteAll } from '../wording'

export const codeRedirectUri = defineCheck({
  id: 'code-redirect-uri',
  title: 'The code is redeemed with the same redirect URI',
  spec: cite('RFC 6749', '4.1.3'),
  requirements: ['RFC6749-6'],
  why: 'The server must refuse a code unless the two values are identical.',
  fix: 'Send the very `redirect_uri` of the authorization request. Behind a proxy, do not rebuild it from the request.',
  on: 'token',
  judge(step, model) {
    const first = isCodeRedemption(step) ? originalRequest(step, model)?.params.get('redirect_uri') : undefined
    if (!first) return undefined
    const second = step.params.get('redirect_uri')
    if (second === first) return pass('`redirect_uri` is the same in both requests.')
    if (isBlanked(first) || isBlanked(second)) return unknown('The exporter blanked `redirect_uri`.')
    const details = differ(['redirect_uri with the code', second ?? ''], ['redirect_uri at sign-in', first])
    if (second !== null)
      return fail(`The code was asked for with ${quote(first)}, but is redeemed with ${quote(second)}.`, details)
    // Servers that follow OAuth 2.1 rely on PKCE and no longer ask for it.
    return (isAccepted(step) && step.params.has('code_verifier') ? warn : fail)(
      `The code was asked for with ${quote(first)}, but is redeemed with no \`redirect_uri\`.`,
      details,
    )
  },
})

export const codeClient = defineCheck({
  id: 'code-client',
  title: 'The code is redeemed by the client that asked for it',
  spec: cite('RFC 6749', '4.1.3'),
  requirements: ['RFC6749-6'],
  why: 'A code is bound to one client, so that another cannot use it.',
  fix: 'Use one client id for the sign-in and the token request.',
  on: 'token',
  judge(step, model) {
    const asker = isCodeRedemption(step) ? originalRequest(step, model)?.params.get('client_id') : undefined
    if (!asker) return undefined
    const redeemer = step.client?.id
    if (!redeemer || isBlanked(redeemer) || isBlanked(asker))
      return unknown('The trace does not show which client redeems the code.')
    return redeemer === asker
      ? pass(`${quote(asker)} redeems its own code.`)
      : fail(
          `The code was issued to ${quote(asker)}, but ${quote(redeemer)} redeems it.`,
          differ(['Client that redeems', redeemer], ['Client at sign-in', asker]),
        )
  },
})

export const codeServer = defineCheck({
  id: 'code-server',
  title: 'The code goes back to the server that issued it',
  spec: cite('RFC 9700', '4.4'),
  requirements: ['RFC9700-3'],
  why: 'Another server cannot redeem the code, but it can steal it.',
  fix: 'Take both endpoints from one metadata document, and remember the issuer with each sign-in.',
  on: 'token',
  judge(step) {
    const home = step.signIn?.server
    const [issuer, here] = [publishedIssuer(home), publishedIssuer(step.server)]
    if (!isCodeRedemption(step) || issuer === undefined) return undefined
    if (here === issuer) return pass(`The code goes to ${quote(issuer)}, which issued it.`)
    if (isAccepted(step) && here === undefined) return undefined
    const endpoint = home?.tokenEndpoints[0] ?? issuer
    return (here === undefined ? warn : fail)(
      `The code came from ${quote(issuer)}, but is sent to ${quote(step.hop.request.url)}.`,
      differ(['Token endpoint called', step.hop.request.url], ["The issuer's token endpoint", endpoint]),
    )
  },
})

const earlierRedemption = earlierUse('code')
const LONGEST_CODE_LIFE = 600

export const codeSingleUse = defineCheck({
  id: 'code-single-use',
  title: 'The code is used once, and soon',
  spec: cite('RFC 6749', '4.1.2'),
  requirements: ['RFC6749-4'],
  why: 'A server must refuse a second use, and should revoke the tokens from the first.',
  fix: 'Redeem each code once. Look for a callback that runs twice: a reload, a retry or a doubled effect.',
  on: 'token',
  judge(step, model) {
    const { code } = step.sent
    if (!code) return undefined
    if (isBlanked(code.value)) return unknown('The exporter blanked the code.')
    const earlier = earlierRedemption(step, model)
    if (earlier && earlier.signIn === step.signIn)
      return fail(
        `This \`code\` was already redeemed at hop ${earlier.index + 1}${isAccepted(step) ? ', and the server took it again' : ''}.`,
      )
    const age =
      (step.hop.startedAt - (stepAt(model, step.signIn?.responseAt)?.hop.startedAt ?? step.hop.startedAt)) / 1000
    return age > LONGEST_CODE_LIFE
      ? (isRefused(step) ? fail : warn)(`The \`code\` is ${duration(age)} old. Codes should last ten minutes at most.`)
      : pass('This is the first use of the code in the trace.')
  },
})

const rotations = stepIndex(({ sent, refreshToken }) =>
  refreshToken && refreshToken !== sent.refresh ? sent.refresh?.id : undefined,
)

export const refreshTokenCurrent = defineCheck({
  id: 'refresh-token-current',
  title: 'The refresh token has not been replaced',
  spec: cite('RFC 9700', '4.14.2'),
  requirements: ['RFC9700-8'],
  why: 'A server that rotates refresh tokens takes an old one for theft, and may end the session.',
  fix: 'Store the new refresh token from each response, and let only one tab or thread refresh at a time.',
  on: 'token',
  judge(step, model) {
    const token = step.sent.refresh
    if (!token) return undefined
    if (isBlanked(token.value)) return unknown('The exporter blanked the refresh token.')
    const rotation = rotations.before(model, token.id, step)
    if (!rotation) return pass('No earlier response in the trace replaced this refresh token.')
    return (isRefused(step) ? fail : warn)(
      `This \`refresh_token\` was replaced at hop ${rotation.index + 1}, but the client sends it again.`,
    )
  },
})

export const refreshWithinGrant = defineCheck({
  id: 'refresh-within-grant',
  title: 'A refresh keeps to its client and its scope',
  spec: cite('RFC 6749', '6'),
  requirements: ['RFC6749-10'],
  why: 'A refresh token stands for what the user granted to one client, and no more.',
  fix: 'Refresh as the client that got the token. For more scope, sign in again.',
  on: 'token',
  judge(step, model) {
    const issuing = stepAt(model, step.sent.refresh?.issuedAt)
    if (!issuing || isBlanked(step.sent.refresh?.value)) return undefined
    // Some servers share a refresh token within a family of clients, or across all that the user has consented to.
    const broken = isRefused(step) && !isRecovered(step, model) ? fail : warn
    const [owner, sender] = [issuing.client?.id, step.client?.id]
    if (owner && sender && owner !== sender) {
      return broken(
        `The refresh token was issued to ${quote(owner)}, but ${quote(sender)} sends it.`,
        differ(['Client that refreshes', sender], ['Client that got it', owner]),
      )
    }
    const granted = [...splitScope(issuing.signIn?.params.get('scope')), ...splitScope(issuing.json?.scope)]
    const extra = issuing.signIn && !issuing.sent.refresh ? beyond(askedScopes(step), granted) : []
    return extra.length > 0 && granted.length > 0
      ? broken(
          `The refresh asks for ${quoteAll(extra)}, which the sign-in did not grant.`,
          differ(['scope asked', askedScopes(step).join(' ')], ['scope granted', [...new Set(granted)].join(' ')]),
        )
      : pass('The refresh shows no other client and no wider scope.')
  },
})
