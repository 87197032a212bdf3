import type { Model, Step } from '../../analysis/model'
import { withoutQuery } from '../../http/url'
import { cite, defineCheck, fail, pass, unknown } from '../define'
import { configuredIssuers, fitsTemplate, publishedIssuer } from '../evidence/issuers'
import { originalRequest, responseTypes, signInResponse } from '../evidence/sign-ins'
import { isRedirect, statusOf, stepIndex } from '../evidence/traffic'
import { isBlanked } from '../evidence/values'
import { GATE } from '../gates'
import { differ, quote, quoteAll } from '../wording'

/** Its parameters are inside a JWT (JARM) that could not be opened. */
function isWrapped(response: URLSearchParams): boolean {
  return response.has('response') && !response.has('code') && !response.has('access_token')
}

/** Nobody has edited a live run: there, a value that looks blanked is what the server sent. */
function wasBlanked(value: string | null, { trace }: Model): boolean {
  return trace.context.origin !== 'run' && isBlanked(value)
}

/** Parsers disagree on which of them counts, so a right value beside a wrong one proves nothing (RFC 6749 §3.1). */
function twoValues(response: URLSearchParams, name: string) {
  const values = [...new Set(response.getAll(name))]
  return values.length > 1 ? fail(`The response has more than one ${quote(name)}: ${quoteAll(values)}.`) : undefined
}

export const stateMatches = defineCheck({
  id: GATE.stateMatches,
  title: 'The response returns the state that was sent',
  spec: cite('RFC 6749', '4.1.2'),
  requirements: ['RFC6749-3'],
  why: "A response with another `state` belongs to another sign-in, perhaps an attacker's.",
  fix: 'Return `state` unchanged, and look for a proxy or page that re-encodes or drops it. Then sign in again.',
  on: 'any',
  judge(step, model) {
    const response = signInResponse(step)
    if (!response || isWrapped(response)) return undefined
    const [request, returned] = [originalRequest(step, model), response.get('state')]
    if (!request)
      return returned === null ? undefined : unknown('The trace does not show the request that this answers.')
    const sent = request.params.get('state')
    if (!sent) return undefined
    if (wasBlanked(sent, model) || wasBlanked(returned, model)) return unknown('The exporter blanked `state`.')
    if (returned === sent) return twoValues(response, 'state') ?? pass('`state` came back unchanged.')
    return fail(
      returned === null
        ? 'The request had a `state`, but the response has none.'
        : 'The `state` in the response is not the one that was sent.',
      differ(['state returned', returned ?? ''], ['state sent', sent]),
    )
  },
})

export const responseIssuer = defineCheck({
  id: GATE.responseIssuer,
  title: 'The response comes from the server that was asked',
  spec: cite('RFC 9207', '2.4'),
  requirements: ['RFC9207-1', 'RFC9207-2'],
  why: "In a mix-up attack, one server's code is sent to another's token endpoint. `iss` is how the client notices.",
  fix: 'Put the exact issuer identifier in `iss` of every authorization response, errors too.',
  on: 'any',
  judge(step, model) {
    const response = signInResponse(step)
    if (!response) return undefined
    const [server, named] = [step.signIn?.server, response.get('iss')]
    if (named === null) {
      // A signed response or an ID token names the issuer inside.
      const promised = server?.metadata?.authorization_response_iss_parameter_supported === true
      const asked = originalRequest(step, model)?.params
      const hasIdToken = response.has('id_token') && (!asked || responseTypes(asked).includes('id_token'))
      if (!promised || isWrapped(response) || hasIdToken) return undefined
      return fail('The metadata promises `iss` in each authorization response, but this one has none.')
    }
    const configured = server?.discovered ? [] : configuredIssuers(model)
    const expected = publishedIssuer(server) === undefined ? configured : [publishedIssuer(server) ?? '']
    if (wasBlanked(named, model) || step.signIn?.requestAt === undefined)
      return unknown('The trace does not show which server was asked.')
    if (expected.length === 0)
      return unknown(`The response names ${quote(named)}, but the trace holds no metadata to compare that with.`)
    if (expected.some((issuer) => issuer === named || fitsTemplate(issuer, named)))
      return twoValues(response, 'iss') ?? pass(`The response names ${quote(named)}, the server that was asked.`)
    const details = differ(['iss in the response', named], ['Issuer asked', expected])
    return fail(
      `The response comes from ${quote(named)}, but the request went to ${quote(details.mismatch?.[1].value)}.`,
      details,
    )
  },
})

function returnAddress(step: Step): string | undefined {
  const uri = step.signIn?.params.get('redirect_uri')
  return uri && signInResponse(step) && publishedIssuer(step.signIn?.server) ? withoutQuery(uri) : undefined
}

const responses = stepIndex(returnAddress)

export const mixUpDefence = defineCheck({
  id: 'mix-up-defence',
  title: 'A client of several servers can tell who answered',
  spec: cite('RFC 9700', '4.4.2'),
  requirements: ['RFC9700-3'],
  why: 'If it cannot, a rogue server can have it hand over a code from an honest one.',
  fix: 'Have each server send `iss`, or give each server a redirect URI of its own.',
  on: 'any',
  judge(step, model) {
    const address = returnAddress(step)
    const other = responses.before(model, address, step)?.signIn?.server
    if (!other || other.issuer === step.signIn?.server?.issuer) return undefined
    return ['iss', 'id_token', 'response'].some((name) => signInResponse(step)?.has(name))
      ? pass('The redirect URI serves several servers, and the response names its own.')
      : fail(`${quote(address)} also receives responses from ${quote(other.issuer)}, and this one has no \`iss\`.`)
  },
})

export const loginRedirectStatus = defineCheck({
  id: 'login-redirect-status',
  title: 'A password is not forwarded by a redirect',
  spec: cite('RFC 9700', '4.12'),
  requirements: ['RFC9700-13'],
  why: 'On a 307 or 308 the browser posts the same form, password and all, to the next address.',
  fix: 'Redirect with 303.',
  on: ['login', 'authorization'],
  judge(step) {
    const hasPassword =
      step.hop.request.method === 'POST' && [...step.params.keys()].some((name) => /passw|passcode|pwd/i.test(name))
    if (!hasPassword || !isRedirect(step)) return undefined
    const status = statusOf(step)
    if (status === 307 || status === 308)
      return fail(`The sign-in form is answered with ${status}, which sends the password on.`)
    return pass(
      `The sign-in form is answered with ${status}${status === 303 ? '' : ', which is safe in browsers, though 303 is preferred'}.`,
    )
  },
})
