import { expect, it } from 'vitest'
import { GRANT_TYPE, TOKEN_TYPE } from '../../../src/shared/oauth'
import {
  AS_B,
  basic,
  call,
  dated,
  findingsIn,
  hop,
  issuing,
  NOW,
  REDIRECT_URI,
  redeem,
  redirect,
  refusal,
  suppliedGrant,
  token,
} from './kit'

async function verdictsOf(check: string, control, ...probes) {
  const tag = (role: string) => (each) => ({ ...each, probe: { check, role, change: 'the change' } })
  const findings = await findingsIn([tag('control')(control), ...probes.map(tag('probe'))])
  return findings.map(({ check: id, verdict }) => (id === check ? verdict : `${id} ${verdict}`))
}

const grant = suppliedGrant()
const accepted = redeem(grant)
const authorize = (uri: string, response) =>
  hop(`GET ${AS_B}/authorize?response_type=code&client_id=app&redirect_uri=${uri}`, {}, response)
const silent = (uri: string) => authorize(uri, redirect(`${uri}?error=login_required`))
const exchange = (requested_token_type: string) =>
  token({ grant_type: GRANT_TYPE.tokenExchange, subject_token: 'theirs', requested_token_type })
const FOREIGN = 'https://elsewhere.invalid/cb'

it.each([
  [
    'is refused',
    'probe-grant-signature',
    accepted,
    redeem(grant, refusal('invalid_grant')),
    ['pass', 'probe-error-code pass'],
  ],
  [
    'is refused with no code',
    'probe-grant-signature',
    accepted,
    redeem(grant, { status: 403 }),
    ['pass', 'probe-error-code fail'],
  ],
  ['is accepted', 'probe-grant-signature', accepted, accepted, ['fail']],
  ['breaks the server', 'probe-grant-signature', accepted, redeem(grant, { status: 500 }), ['unknown']],
  ['is throttled', 'probe-grant-signature', accepted, redeem(grant, { status: 429 }), ['unknown']],
  ['gets no answer', 'probe-grant-signature', accepted, redeem(grant, null), ['unknown']],
  [
    'has a refused control',
    'probe-grant-signature',
    redeem(grant, refusal('invalid_grant')),
    redeem(grant, refusal('invalid_grant')),
    ['unknown'],
  ],
  [
    'had also expired',
    'probe-grant-signature',
    accepted,
    redeem(suppliedGrant({ exp: NOW }), refusal('invalid_grant')),
    ['unknown'],
  ],
  [
    "fails for the second client's credentials",
    'probe-grant-client',
    accepted,
    redeem(grant, refusal('invalid_client', 401), { authorization: basic('other', 'x') }),
    ['unknown'],
  ],
  [
    'has a malformed resource that the server ignores',
    'probe-resource-malformed',
    token(),
    token({ resource: 'a#b' }),
    ['warn'],
  ],
  [
    "exchanges another's token, which is only advised against",
    'probe-exchange-client',
    exchange(TOKEN_TYPE.jwt),
    exchange(TOKEN_TYPE.jwt),
    ['warn'],
  ],
  [
    "gets an ID-JAG for another's token",
    'probe-exchange-client',
    exchange(TOKEN_TYPE.idJag),
    exchange(TOKEN_TYPE.idJag),
    ['fail'],
  ],
  [
    'lacks its certificate, and is refused with no code',
    'probe-certificate-binding',
    call('bound'),
    call('bound', { status: 401 }),
    ['pass', 'probe-error-code fail'],
  ],
  ['replays a grant, with no declared rule', 'probe-grant-replay', accepted, accepted, ['warn']],
  ['is accepted within the leeway', 'probe-grant-expired', accepted, redeem(grant, dated(310, issuing())), ['warn']],
  [
    'asks for more and is given less',
    'probe-grant-scope',
    token({ scope: 'a' }),
    token({ scope: 'a b' }, issuing('opaque', { scope: 'a' })),
    ['pass'],
  ],
  [
    'asks for more and is not told what it got',
    'probe-grant-scope',
    token({ scope: 'a' }),
    token({ scope: 'a b' }, issuing('opaque')),
    ['unknown'],
  ],
  [
    'is redirected to its own URI, even with an error',
    'probe-redirect-uri',
    silent(REDIRECT_URI),
    silent(FOREIGN),
    ['fail'],
  ],
  [
    'gets a page that may be a sign-in form',
    'probe-redirect-uri',
    silent(REDIRECT_URI),
    authorize(FOREIGN, { body: '<form>' }),
    ['unknown'],
  ],
  [
    "is redirected to the server's own page",
    'probe-redirect-uri',
    silent(REDIRECT_URI),
    authorize(FOREIGN, redirect(`${AS_B}/login`)),
    ['unknown'],
  ],
])('a probe that %s', async (_, check, control, probe, verdicts) => {
  expect(await verdictsOf(check, control, probe)).toEqual(verdicts)
})

it('judges a probe that was asked for a nonce by its second try', async () => {
  expect(
    await verdictsOf('probe-grant-signature', accepted, redeem(grant, refusal('use_dpop_nonce')), accepted),
  ).toEqual(['fail'])
})
