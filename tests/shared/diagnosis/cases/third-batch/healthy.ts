import { API, APP, AS, denied, healthy, KEY, OTHER_KEY, PARTNER_API, page, redirect, refusal } from '../../scene'

const badGrant = { response: refusal('invalid_grant') }

export default [
  healthy('a cached key set is stale, and the token works', (s) => {
    s.discover()
    s.keys([OTHER_KEY], AS, { age: '3000' })
    s.call(s.login().access_token)
  }),
  healthy("the user's clock is an hour off, and nothing minds", (s) => {
    s.drift = 3600
    s.serverMetadata()
    s.login({ id_token: s.idToken() }, { scope: 'openid' })
  }),
  healthy('a shared tenant endpoint with a template issuer', (s) => {
    s.serverMetadata({ issuer: `${AS}/{tenantid}/v2.0` }, `${AS}/common/v2.0`)
    const signIn = s.signIn({ scope: 'openid' }, { endpoint: `${AS}/common/v2.0/authorize` })
    s.redeem(
      signIn,
      {},
      { endpoint: `${AS}/common/v2.0/token`, issue: { id_token: s.idToken({ iss: `${AS}/t1/v2.0` }) } },
    )
  }),
  healthy('two overlapping sign-ins keep their own verifiers', (s) => {
    const [first, second] = [s.authorize(), s.authorize()]
    s.callback(second)
    s.callback(first)
    s.redeem(second)
    s.call(s.redeem(first).access_token)
  }),
  healthy('an abandoned sign-in, then one that finishes', (s) => {
    s.authorize({}, { response: page(200, 'Sign in') })
    s.wait(40)
    s.call(s.login().access_token)
  }),
  healthy('one refresh token serves twice, then lapses, and the user signs in again', (s) => {
    const { refresh_token } = s.login({ refresh_token: s.random() })
    s.call(s.refresh(refresh_token).access_token)
    s.wait(90_000)
    s.refresh(refresh_token, {}, badGrant)
    s.call(s.login().access_token)
  }),
  healthy('a public page asks who the visitor is', (s) => {
    s.inBrowser()
    s.get(`${APP}/api/me`, { status: 401, json: { error: 'unauthorized' } })
    s.callback(s.authorize({ resource: undefined }), redirect(`${APP}/`))
    s.get(`${APP}/api/me`, { json: { name: 'Ada' } })
  }),
  healthy('the same token is forbidden one page of the API', (s) => {
    const { access_token } = s.login()
    s.call(access_token)
    s.call(access_token, { status: 403, json: { message: 'Admins only' } }, `${API}/admin`)
    s.call(access_token)
  }),
  healthy('the metadata is behind a redirect', (s) => {
    s.challenge()
    s.resourceMetadata()
    s.get(`${AS}/.well-known/oauth-authorization-server`, redirect(`${AS}/.well-known/openid-configuration`))
    s.serverMetadata()
    s.login()
  }),
  healthy('the client is refused registration and uses a configured id', (s) => {
    s.discover()
    s.register({}, {}, refusal('access_denied', undefined, 403))
    s.call(s.login().access_token)
  }),
  healthy('an optional userinfo call is refused, and the API works', (s) => {
    s.serverMetadata({ userinfo_endpoint: `${AS}/userinfo` })
    const { access_token } = s.login()
    s.call(access_token, denied(), `${AS}/userinfo`)
    s.call(access_token)
  }),
  healthy('a grant is sent again after throttling, and is taken', (s) => {
    const grant = s.askForGrant(s.home().id_token)
    s.present(grant, { status: 429 })
    s.call(s.present(grant).access_token, undefined, PARTNER_API)
  }),
  healthy('a new key is refused once, until the receiver fetches the keys', (s) => {
    const { id_token } = s.home()
    s.keys()
    s.present(s.askForGrant(id_token, s.grant({}, {}, OTHER_KEY)), refusal('invalid_grant'))
    s.keys([KEY, OTHER_KEY])
    s.call(s.present(s.askForGrant(id_token, s.grant({}, {}, OTHER_KEY))).access_token, undefined, PARTNER_API)
  }),
  healthy('a call races the sign-in that is about to give it a token', (s) => {
    s.discover()
    const signIn = s.signIn()
    s.challenge()
    s.call(s.redeem(signIn).access_token)
  }),
]
