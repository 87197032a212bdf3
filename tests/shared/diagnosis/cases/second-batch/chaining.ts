import { TOKEN_TYPE } from '../../../../../src/shared/oauth'
import { API_METADATA, AS, denied, fails, KEY, OTHER_KEY, PARTNER, PARTNER_API, page, refusal } from '../../scene'

export default [
  fails("the home server's clock runs ahead", ['Date'], (s) => {
    const { id_token } = s.home()
    const iat = Math.floor(s.now) + 240
    const grant = s.askForGrant(id_token, s.grant({ iat, nbf: iat, exp: iat + 300 }))
    s.cause()
    s.present(grant, refusal('invalid_grant'))
  }),
  fails('the grant is for one partner and goes to another', [PARTNER, 'https://auth.other.example'], (s) => {
    const { id_token } = s.home()
    s.serverMetadata({}, 'https://auth.other.example')
    const grant = s.askForGrant(id_token)
    s.present(grant)
    s.present(grant, refusal('invalid_grant'), {}, { endpoint: 'https://auth.other.example/token' })
    s.cause()
  }),
  fails('the exchange returns an access token where a grant was asked', ['issued_token_type', 'id-jag'], (s) => {
    const { id_token } = s.home()
    const { access_token } = s.exchange(
      id_token,
      { subject_token_type: TOKEN_TYPE.idToken, requested_token_type: TOKEN_TYPE.idJag, audience: PARTNER },
      { issue: { access_token: s.accessToken({ aud: PARTNER }) } },
    )
    s.cause()
    s.present(access_token, refusal('invalid_grant'))
  }),
  fails('subject and actor are swapped', ['subject_token', 'actor_token'], (s) => {
    const user = s.login().access_token
    const agent = s.machineToken({}, { issue: { access_token: s.accessToken({ sub: 'app' }) } }).access_token
    s.exchange(
      agent,
      { actor_token: user, actor_token_type: TOKEN_TYPE.accessToken },
      { response: refusal('invalid_request') },
    )
    s.cause()
  }),
  fails('the grant is sent as a client assertion', ['client_assertion', 'assertion'], (s) => {
    const grant = s.askForGrant(s.home().id_token)
    s.present(undefined, refusal('invalid_request'), { client_assertion: grant }, { headers: {} })
    s.cause()
  }),
  fails(
    "the redemption asks for another API than the grant's",
    ['resource', PARTNER_API, 'https://files.partner.example'],
    (s) => {
      const grant = s.askForGrant(s.home().id_token, s.grant({ resource: PARTNER_API }), { resource: PARTNER_API })
      s.present(grant, refusal('invalid_target'), { resource: 'https://files.partner.example' })
      s.cause()
    },
  ),
  fails('the assertion is signed with a key that has been replaced', ['key-1'], (s) => {
    const { id_token } = s.home()
    const grant = s.askForGrant(id_token, s.grant({}, {}, { ...OTHER_KEY, kid: KEY.kid }))
    s.cause()
    s.present(grant, refusal('invalid_grant'))
    s.keys()
    s.cause()
  }),
  fails('the API is sent a token of the wrong environment', [AS, 'https://id.staging.example'], (s) => {
    s.discover()
    const { access_token } = s.machineToken(
      {},
      {
        endpoint: 'https://id.staging.example/token',
        issue: { access_token: s.accessToken({ iss: 'https://id.staging.example' }) },
      },
    )
    s.cause()
    s.call(access_token, denied())
  }),
  fails('a proxy refuses a token that has grown too large', ['431'], (s) => {
    const groups = Array.from({ length: 300 }, s.random)
    const { access_token } = s.login({ access_token: s.accessToken({ groups }) })
    s.cause()
    s.call(access_token, page(431, 'Request header fields too large'))
    s.cause()
  }),
  fails('a gateway strips the header before the API sees it', ['Authorization'], (s) => {
    s.discover()
    s.call(s.login().access_token, {
      status: 401,
      headers: { 'www-authenticate': `Bearer resource_metadata="${API_METADATA}"` },
      json: { message: 'Missing Authorization header' },
    })
    s.cause()
  }),
]
