import { GRANT_TYPE } from '../../../../../src/shared/oauth'
import {
  API,
  APP,
  AS,
  basic,
  denied,
  healthy,
  PARTNER,
  PARTNER_API,
  page,
  redirect,
  refusal,
  unfinished,
} from '../../scene'

export default [
  healthy('an expiry, then a refresh', (s) => {
    const tokens = s.login({ refresh_token: s.random() })
    s.wait(700)
    s.call(tokens.access_token, denied())
    s.call(s.refresh(tokens.refresh_token).access_token)
  }),
  healthy('device polling', (s) => {
    const device_code = s.random()
    s.http(
      'POST',
      `${AS}/device`,
      { form: { client_id: 'app' } },
      { json: { device_code, user_code: 'WDJB-MJHT', verification_uri: `${AS}/activate`, expires_in: 600 } },
    )
    const form = { grant_type: GRANT_TYPE.deviceCode, device_code, client_id: 'app' }
    for (const error of ['authorization_pending', 'slow_down', 'authorization_pending'])
      s.token(form, { response: refusal(error) })
    s.call(s.token(form).access_token)
  }),
  healthy('a step-up for more scope', (s) => {
    s.discover()
    s.call(s.login().access_token, denied('insufficient_scope', 'scope="write"'))
    s.call(s.login({ access_token: s.accessToken({ scope: 'read write' }) }, { scope: 'read write' }).access_token)
  }),
  healthy('a silent sign-in that falls back', (s) => {
    s.inBrowser()
    s.signIn({ prompt: 'none' }, { answer: { error: 'login_required' } })
    s.call(s.login().access_token)
  }),
  unfinished('a visitor who is not signed in', (s) => {
    s.inBrowser()
    s.serverMetadata()
    s.signIn({ prompt: 'none' }, { answer: { error: 'login_required' } })
  }),
  healthy('a failover to a second server', (s) => {
    s.discover({ authorization_servers: [AS, PARTNER] })
    s.machineToken({}, { response: page(503, 'Down') })
    s.serverMetadata({}, PARTNER)
    s.call(
      s.machineToken({}, { endpoint: `${PARTNER}/token`, issue: { access_token: s.accessToken({ iss: PARTNER }) } })
        .access_token,
    )
  }),
  healthy('a throttled request that works on retry', (s) => {
    s.machineToken({}, { response: { status: 429, headers: { 'retry-after': '2' } } })
    s.wait(2)
    s.call(s.machineToken().access_token)
  }),
  healthy('a back end redeems the code out of sight', (s) => {
    s.inBrowser()
    s.callback(s.authorize(), redirect(`${APP}/home`))
    s.visit(`${APP}/home`, page(200, 'Home'))
  }),
  healthy('a dead refresh token, then a new sign-in', (s) => {
    s.refresh(s.random(), {}, { response: refusal('invalid_grant') })
    s.call(s.login().access_token)
  }),
  healthy('a library that tries Basic, then POST', (s) => {
    const signIn = s.signIn()
    s.redeem(
      signIn,
      {},
      { headers: basic('app', 'Zk4v+Q1x8Lm2Tw9Rb'), response: refusal('invalid_client', undefined, 401) },
    )
    s.call(s.redeem(signIn, { client_secret: 'Zk4v+Q1x8Lm2Tw9Rb' }).access_token)
  }),
  healthy('a lenient client takes the origin as the resource', (s) => {
    s.discover({ resource: 'https://api.acme.example' })
    s.call(
      s.login(
        { access_token: s.accessToken({ aud: 'https://api.acme.example' }) },
        { resource: 'https://api.acme.example' },
      ).access_token,
    )
  }),
  healthy('an API error that has nothing to do with the token', (s) => {
    const { access_token } = s.login()
    s.call(access_token)
    s.call(access_token, { status: 404, json: { error: 'not_found' } }, `${API}/items/9`)
    s.call(access_token, { status: 422, json: { error: 'invalid_request' } }, `${API}/items`)
  }),
  healthy('an expired grant is replaced', (s) => {
    const { id_token } = s.home()
    const grant = s.askForGrant(id_token, s.grant({ exp: Math.floor(s.now) + 60 }))
    s.wait(120)
    s.present(grant, refusal('invalid_grant'))
    s.call(s.present(s.askForGrant(id_token)).access_token, undefined, PARTNER_API)
  }),
  healthy('a sign-out, and the 401 that follows', (s) => {
    const { access_token } = s.login()
    s.call(access_token)
    s.http(
      'POST',
      `${AS}/revoke`,
      { form: { token: access_token, token_type_hint: 'access_token', client_id: 'app' } },
      {},
    )
    s.challenge()
  }),
  healthy('a capture that ends with the token', (s) => {
    s.discover()
    s.login()
  }),
]
