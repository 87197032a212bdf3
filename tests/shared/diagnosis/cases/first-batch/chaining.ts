import { TOKEN_TYPE } from '../../../../../src/shared/oauth'
import { API, AS, basic, CLIENT_KEY, denied, fails, PARTNER, PARTNER_API, refusal } from '../../scene'

const badGrant = refusal('invalid_grant')
const badRequest = { response: refusal('invalid_request') }

export default [
  fails('an ID token is declared as an access token', ['subject_token_type', TOKEN_TYPE.idToken], (s) => {
    s.exchange(s.home().id_token, {}, badRequest)
    s.cause()
  }),
  fails('the access token is sent where the ID token belongs', ['subject_token', 'id_token'], (s) => {
    s.askForGrant(s.home().access_token, undefined, {}, badRequest)
    s.cause()
  }),
  fails(
    'the token type is misspelt',
    ['urn:ietf:params:oauth:token-type:access-token', TOKEN_TYPE.accessToken],
    (s) => {
      s.exchange(
        s.login().access_token,
        { subject_token_type: 'urn:ietf:params:oauth:token-type:access-token' },
        badRequest,
      )
      s.cause()
    },
  ),
  fails('an actor token has no type', ['actor_token_type'], (s) => {
    s.exchange(s.login().access_token, { actor_token: s.accessToken({ sub: 'agent' }) }, badRequest)
    s.cause()
  }),
  fails('the exchange goes to the wrong server', [AS, PARTNER], (s) => {
    s.askForGrant(s.home().id_token, undefined, {}, { ...badRequest, endpoint: `${PARTNER}/token` })
    s.cause()
  }),
  fails('the server does not offer token exchange', ['grant_types_supported', 'token-exchange'], (s) => {
    s.serverMetadata({ grant_types_supported: ['authorization_code'] })
    s.exchange(s.login().access_token, {}, { response: refusal('unsupported_grant_type') })
    s.cause()
  }),
  fails('the actor is not the one that may act', ['may_act', 'agent-b'], (s) => {
    const subject = s.login({ access_token: s.accessToken({ may_act: { sub: 'agent-a' } }) }).access_token
    s.exchange(
      subject,
      { actor_token: s.accessToken({ sub: 'agent-b' }), actor_token_type: TOKEN_TYPE.accessToken },
      badRequest,
    )
    s.cause()
  }),
  fails('the exchange asks for more scope than the subject has', ['admin'], (s) => {
    s.exchange(s.login().access_token, { scope: 'read admin' }, { response: refusal('invalid_scope') })
    s.cause()
  }),
  fails('on behalf of, with a token for another API', ['https://graph.vendor.example', 'middle-tier'], (s) => {
    const token = s.login(
      { access_token: s.accessToken({ aud: 'https://graph.vendor.example' }) },
      { resource: undefined },
    ).access_token
    s.cause()
    s.present(
      token,
      badGrant,
      { requested_token_use: 'on_behalf_of' },
      { endpoint: `${AS}/token`, headers: basic('middle-tier', 'Hq7nV3c5Xs1Yd8Ke') },
    )
    s.cause()
  }),
  fails('the grant is asked for the API, not its server', [PARTNER_API, PARTNER], (s) => {
    const grant = s.askForGrant(s.home().id_token, s.grant({ aud: PARTNER_API }), { audience: PARTNER_API })
    s.cause()
    s.present(grant, badGrant)
  }),
  fails('the ID token is presented in place of the grant', ['assertion'], (s) => {
    const { id_token } = s.home()
    s.askForGrant(id_token)
    s.present(id_token, badGrant)
    s.cause()
  }),
  fails('the grant names the client by its home id', ['client_id', 'app-at-partner'], (s) => {
    const grant = s.askForGrant(s.home().id_token, s.grant({ client_id: 'app' }))
    s.cause()
    s.present(grant, badGrant)
  }),
  fails('the grant has the wrong typ', ['typ', 'oauth-id-jag+jwt'], (s) => {
    const grant = s.askForGrant(s.home().id_token, s.grant({}, { typ: 'JWT' }))
    s.cause()
    s.present(grant, badGrant)
  }),
  fails('the grant is kept until it expires', ['exp'], (s) => {
    const grant = s.askForGrant(s.home().id_token)
    s.wait(1500)
    s.present(grant, badGrant)
    s.cause()
  }),
  fails('the grant goes straight to the API', ['jwt-bearer'], (s) => {
    s.call(s.askForGrant(s.home().id_token), denied(), PARTNER_API)
    s.cause()
  }),
  fails('the subject token goes downstream in place of the new one', [API], (s) => {
    const { access_token } = s.login()
    s.exchange(access_token)
    s.call(access_token, denied(), PARTNER_API)
    s.cause()
  }),
  fails('the assertion counts milliseconds', ['iat', 'milliseconds'], (s) => {
    s.serverMetadata({}, PARTNER)
    const iat = Math.floor(s.now * 1000)
    s.present(
      s.jwt({ iss: 'svc', sub: 'svc', aud: `${PARTNER}/token`, iat, exp: iat + 300_000 }, {}, CLIENT_KEY),
      badGrant,
    )
    s.cause()
  }),
  fails('the assertion has no subject', ['sub'], (s) => {
    s.serverMetadata({}, PARTNER)
    s.present(s.jwt({ iss: 'svc', aud: PARTNER }, {}, CLIENT_KEY), badGrant)
    s.cause()
  }),
  fails('the audience changes case after an exchange that worked', ['Billing-API', 'billing-api'], (s) => {
    const { access_token } = s.login()
    s.exchange(
      access_token,
      { audience: 'billing-api' },
      { issue: { access_token: s.accessToken({ aud: 'billing-api' }) } },
    )
    s.exchange(access_token, { audience: 'Billing-API' }, { response: refusal('invalid_target') })
    s.cause()
  }),
]
