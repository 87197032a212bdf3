import { GRANT_TYPE } from '../../../../../src/shared/oauth'
import {
  API,
  API_METADATA,
  APP,
  AS,
  denied,
  healthy,
  PARTNER,
  PARTNER_API,
  page,
  redirect,
  refusal,
  unfinished,
} from '../../scene'

const badClient = { response: refusal('invalid_client', undefined, 401) }
const notFound = page(404, 'Not found')

export default [
  healthy('both well-known paths are tried at once', (s) => {
    s.discover()
    s.get(`${AS}/.well-known/oauth-authorization-server`, notFound)
    s.call(s.login().access_token)
  }),
  healthy('a wrong password, then the right one', (s) => {
    const form = { html: `<html><form method="post" action="${AS}/login"><input name="password"></form></html>` }
    const signIn = s.authorize({}, { response: form })
    s.http('POST', `${AS}/login`, { form: { password: 'wrong-one' } }, { ...form, status: 401 })
    s.http('POST', `${AS}/login`, { form: { password: 'right-one' } }, redirect(signIn.back))
    s.callback(signIn)
    s.call(s.redeem(signIn).access_token)
  }),
  healthy('a forgotten client registers again', (s) => {
    s.discover()
    s.refresh(s.random(), { client_id: 'stale-7731' }, badClient)
    s.register()
    s.call(s.login().access_token)
  }),
  healthy('the resource moves to another issuer', (s) => {
    s.discover()
    const { access_token } = s.login()
    s.call(access_token)
    s.call(access_token, denied('invalid_token', `resource_metadata="${API_METADATA}"`))
    s.resourceMetadata({ authorization_servers: [PARTNER] })
    s.serverMetadata({}, PARTNER)
    s.call(
      s.machineToken({}, { endpoint: `${PARTNER}/token`, issue: { access_token: s.accessToken({ iss: PARTNER }) } })
        .access_token,
    )
  }),
  healthy('two calls meet the same expiry, and one refresh serves both', (s) => {
    const tokens = s.login({ refresh_token: s.random() })
    s.wait(700)
    s.call(tokens.access_token, denied(), `${API}/a`)
    const next = s.refresh(tokens.refresh_token)
    s.call(tokens.access_token, denied(), `${API}/b`)
    s.call(next.access_token, undefined, `${API}/a`)
    s.call(next.access_token, undefined, `${API}/b`)
  }),
  healthy("another program's key is refused nearby", (s) => {
    s.call(
      'tk_9f8e7d6c5b4a39281706',
      { status: 401, json: { error: 'bad key' } },
      'https://metrics.other.example/v1/push',
    )
    s.discover()
    s.call(s.login().access_token)
  }),
  healthy('the server refuses the resource parameter, and the client drops it', (s) => {
    s.discover()
    s.signIn({}, { answer: { error: 'invalid_target' } })
    s.call(s.login({}, { resource: undefined }).access_token)
  }),
  healthy('an exchange is retried with less scope', (s) => {
    const { access_token } = s.login()
    s.exchange(access_token, { scope: 'read admin' }, { response: refusal('invalid_scope') })
    s.call(s.exchange(access_token, { scope: 'read' }).access_token, undefined, PARTNER_API)
  }),
  healthy('a token is renewed for three APIs in quick turn', (s) => {
    s.inBrowser()
    for (const name of ['a', 'b', 'c']) s.login({}, { resource: `https://${name}.acme.example` })
  }),
  healthy('a native app is called back by its own scheme', (s) => {
    const signIn = s.authorize({ redirect_uri: 'com.acme.app:/callback' })
    s.visit(signIn.back, { status: 0, error: 'net::ERR_UNKNOWN_URL_SCHEME' })
    s.call(s.redeem(signIn).access_token)
  }),
  healthy('a stream is cut when the page closes', (s) => {
    const { access_token } = s.login()
    s.call(access_token)
    s.get(API, { status: 0, error: 'net::ERR_ABORTED' }, { authorization: `Bearer ${access_token}` })
  }),
  healthy('the token answer is a form', (s) => {
    const token = s.random()
    s.redeem(
      s.signIn(),
      {},
      { response: { type: 'application/x-www-form-urlencoded', text: `access_token=${token}&token_type=bearer` } },
    )
    s.call(token)
  }),
  unfinished('polling has not finished when the capture ends', (s) => {
    s.token(
      { grant_type: GRANT_TYPE.deviceCode, device_code: s.random(), client_id: 'app' },
      { response: refusal('authorization_pending') },
    )
  }),
  healthy('a redirect within the origin keeps the token', (s) => {
    const { access_token } = s.login()
    s.call(access_token, redirect(`${API}/`, 307))
    s.call(access_token, undefined, `${API}/`)
  }),
  healthy('a silent probe fails after a sign-out', (s) => {
    s.inBrowser()
    const { id_token } = s.login({ id_token: s.idToken() }, { scope: 'openid' })
    s.visit(`${AS}/logout?id_token_hint=${id_token}`, redirect(APP))
    s.signIn({ prompt: 'none' }, { answer: { error: 'login_required' } })
  }),
]
