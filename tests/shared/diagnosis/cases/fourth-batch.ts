import { API, AS, denied, fails, healthy, PARTNER, PARTNER_API, page, redirect, refusal } from '../scene'

// Chains, in which a second server and a second discovery can mislead a rule.

const FAR_METADATA = 'https://api.partner.example/.well-known/oauth-protected-resource/v1'
const REALM = `${AS}/realms/partner`
const notFound = page(404, 'Not found')

function signInAtHome(s) {
  s.serverMetadata()
  return s.login({ id_token: s.idToken() }, { scope: 'openid', resource: undefined })
}
function challenge(s, name = 'www-authenticate') {
  s.call(undefined, { status: 401, headers: { [name]: `Bearer resource_metadata="${FAR_METADATA}"` } }, PARTNER_API)
}
function discover(s, issuer = PARTNER) {
  challenge(s)
  s.resourceMetadata({ resource: PARTNER_API, authorization_servers: [issuer] }, FAR_METADATA)
  s.serverMetadata({ registration_endpoint: undefined }, issuer)
}

export default [
  fails("after a sign-in at home, the far API's challenge is renamed", ['x-remapped-www-authenticate'], (s) => {
    signInAtHome(s)
    challenge(s, 'x-remapped-www-authenticate')
    s.cause()
    s.get('https://api.partner.example/.well-known/oauth-authorization-server', notFound)
  }),
  fails('after a sign-in at home, the far issuer has no metadata', [`${PARTNER}/oauth`], (s) => {
    signInAtHome(s)
    challenge(s)
    s.resourceMetadata({ resource: PARTNER_API, authorization_servers: [`${PARTNER}/oauth`] }, FAR_METADATA)
    s.cause()
    for (const path of [
      '/.well-known/oauth-authorization-server/oauth',
      '/.well-known/openid-configuration/oauth',
      '/oauth/.well-known/openid-configuration',
    ])
      s.get(PARTNER + path, notFound)
  }),
  fails('after a sign-in at home, the far issuer is spelt otherwise', [`${PARTNER}/`], (s) => {
    signInAtHome(s)
    challenge(s)
    s.resourceMetadata({ resource: PARTNER_API, authorization_servers: [`${PARTNER}/`] }, FAR_METADATA)
    s.cause()
    s.serverMetadata({}, PARTNER)
    challenge(s)
  }),
  fails('after the far discovery, the sign-in at home fails', ['code_verifier'], (s) => {
    discover(s)
    s.serverMetadata()
    s.redeem(s.signIn({ resource: undefined }), { code_verifier: s.random() }, { response: refusal('invalid_grant') })
    s.cause()
  }),
  fails('with two realms on one host, the home code is redeemed twice', ['code'], (s) => {
    discover(s, REALM)
    s.serverMetadata()
    const signIn = s.signIn({ resource: undefined })
    s.redeem(signIn)
    s.redeem(signIn, {}, { response: refusal('invalid_grant') })
    s.cause()
  }),
  fails('with two realms on one host, the grant goes back to the home realm', [REALM, AS], (s) => {
    discover(s, REALM)
    const grant = s.askForGrant(signInAtHome(s).id_token, s.grant({ aud: REALM }), { audience: REALM })
    s.present(grant, refusal('invalid_grant'), {}, { endpoint: `${AS}/token` })
    s.cause()
  }),
  fails('with two realms on one host, the home token goes to the far API', [REALM], (s) => {
    discover(s, REALM)
    const { id_token, access_token } = signInAtHome(s)
    s.present(
      s.askForGrant(id_token, s.grant({ aud: REALM }), { audience: REALM }),
      undefined,
      {},
      { endpoint: `${REALM}/token`, issue: { access_token: s.accessToken({ iss: REALM, aud: PARTNER_API }) } },
    )
    s.call(access_token, denied(), PARTNER_API)
    s.cause()
  }),
  fails("the home server's token is sent to the far API with no exchange", [AS, PARTNER], (s) => {
    const { access_token } = signInAtHome(s)
    discover(s)
    s.call(access_token, denied(), PARTNER_API)
    s.cause()
  }),
  fails('the server refuses an audience with a slash under a code about the client', [`${PARTNER}/`], (s) => {
    discover(s)
    s.askForGrant(
      signInAtHome(s).id_token,
      undefined,
      { audience: `${PARTNER}/` },
      { response: refusal('invalid_client', 'Audience not found') },
    )
    s.cause()
  }),
  fails("a gateway's own exchange fails, and its caller gets a 502", ['subject_token', 'exp'], (s) => {
    const { access_token } = s.login()
    s.wait(700)
    s.call(access_token, page(502, 'Bad gateway'))
    s.exchange(access_token, {}, { response: refusal('invalid_request') })
    s.cause()
  }),
  fails("the far server gives its token the grant's audience", [PARTNER, PARTNER_API], (s) => {
    discover(s)
    const grant = s.askForGrant(signInAtHome(s).id_token, s.grant({ resource: PARTNER_API }), { resource: PARTNER_API })
    const { access_token } = s.present(
      grant,
      undefined,
      {},
      { issue: { access_token: s.accessToken({ iss: PARTNER, aud: PARTNER }) } },
    )
    s.cause()
    s.call(access_token, denied(), PARTNER_API)
  }),
  fails('the home server leaves a scope out of the grant', ['write'], (s) => {
    discover(s)
    const grant = s.askForGrant(signInAtHome(s).id_token, s.grant({ scope: 'read' }), { scope: 'read write' })
    s.cause()
    s.call(s.present(grant).access_token, denied('insufficient_scope', 'scope="write"'), PARTNER_API)
  }),
  fails('the resource in the grant has a slash, and so has the token', [`${PARTNER_API}/`], (s) => {
    discover(s)
    const resource = `${PARTNER_API}/`
    const grant = s.askForGrant(signInAtHome(s).id_token, s.grant({ resource }), { resource })
    s.cause()
    s.call(
      s.present(grant, undefined, {}, { issue: { access_token: s.accessToken({ iss: PARTNER, aud: resource }) } })
        .access_token,
      denied(),
      PARTNER_API,
    )
  }),
  fails('a second exchange uses the first token again', ['subject_token'], (s) => {
    const first = s.login({ access_token: s.accessToken({ aud: 'app' }) }).access_token
    s.exchange(first, { audience: 'orders' }, { issue: { access_token: s.accessToken({ aud: 'orders' }) } })
    s.exchange(
      first,
      { audience: 'stock', client_id: 'orders', client_secret: 'Hq7nV3c5Xs1Yd8Ke' },
      { headers: {}, response: refusal('invalid_request') },
    )
    s.cause()
  }),
  fails("the far server's key fetch meets a login wall", [`${AS}/keys`], (s) => {
    discover(s)
    s.present(s.askForGrant(signInAtHome(s).id_token), refusal('invalid_grant'))
    s.get(`${AS}/keys`, redirect(`${AS}/sso/start`))
    s.cause()
  }),

  healthy('two realms on one host complete a chain', (s) => {
    discover(s, REALM)
    const grant = s.askForGrant(signInAtHome(s).id_token, s.grant({ aud: REALM }), { audience: REALM })
    s.call(
      s.present(
        grant,
        undefined,
        {},
        { endpoint: `${REALM}/token`, issue: { access_token: s.accessToken({ iss: REALM, aud: PARTNER_API }) } },
      ).access_token,
      undefined,
      PARTNER_API,
    )
  }),
  healthy('a chain whose capture ends with the grant', (s) => {
    discover(s)
    s.askForGrant(signInAtHome(s).id_token)
  }),
  healthy('the home token is tried first, and the refusal starts the chain', (s) => {
    const { id_token, access_token } = signInAtHome(s)
    s.call(access_token, undefined, API)
    s.call(access_token, denied('invalid_token', `resource_metadata="${FAR_METADATA}"`), PARTNER_API)
    s.resourceMetadata({ resource: PARTNER_API, authorization_servers: [PARTNER] }, FAR_METADATA)
    s.call(s.present(s.askForGrant(id_token)).access_token, undefined, PARTNER_API)
  }),
  healthy('an expired ID token is renewed, and the exchange then works', (s) => {
    const { id_token } = signInAtHome(s)
    s.wait(700)
    s.askForGrant(id_token, undefined, {}, { response: refusal('invalid_grant') })
    const next = s.refresh(s.random(), {}, { issue: { id_token: s.idToken() } })
    s.call(s.present(s.askForGrant(next.id_token)).access_token, undefined, PARTNER_API)
  }),
  healthy('an exchange by resource is refused, and by audience works', (s) => {
    const { access_token } = s.login()
    s.exchange(access_token, { audience: undefined, resource: PARTNER_API }, { response: refusal('invalid_target') })
    s.call(s.exchange(access_token, { audience: 'partner-api' }).access_token, undefined, PARTNER_API)
  }),
]
