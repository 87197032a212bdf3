import { AS, basic, CALLBACK, fails, page, refusal } from '../../scene'

const badGrant = { response: refusal('invalid_grant') }
const badClient = { response: refusal('invalid_client', undefined, 401) }

export default [
  fails(
    'the server normalises the registered redirect',
    ['http://127.0.0.1:3334/cb', 'http://localhost:3334/cb'],
    (s) => {
      s.discover()
      s.register({ redirect_uris: ['http://127.0.0.1:3334/cb'] }, { redirect_uris: ['http://localhost:3334/cb'] })
      s.cause()
      s.authorize({ redirect_uri: 'http://127.0.0.1:3334/cb' }, { response: refusal('invalid_request') })
      s.cause()
    },
  ),
  fails('the client registers for less scope than it asks', ['scope', 'write'], (s) => {
    s.discover()
    s.register({ scope: 'read' })
    s.cause()
    s.signIn({ scope: 'read write' }, { answer: { error: 'invalid_scope' } })
    s.cause(1)
  }),
  fails('scopes are joined by commas', ['read,write'], (s) => {
    s.signIn({ scope: 'read,write' }, { answer: { error: 'invalid_scope' } })
    s.cause(1)
  }),
  fails('a new verifier is made for the token request', ['code_verifier'], (s) => {
    s.redeem(s.signIn(), { code_verifier: s.random() }, badGrant)
    s.cause()
  }),
  fails('the back end rebuilds the redirect URI as http', ['http://app.acme.example/callback', CALLBACK], (s) => {
    const signIn = s.authorize()
    s.callback(signIn, page(500, 'Error'))
    s.redeem(signIn, { redirect_uri: 'http://app.acme.example/callback' }, badGrant)
    s.cause()
  }),
  fails('the code keeps a fragment that the provider added', ['code'], (s) => {
    const signIn = s.signIn()
    s.redeem(signIn, { code: `${signIn.code}#_=_` }, badGrant)
    s.cause()
  }),
  fails('the ID token is issued under a custom domain', ['https://login.acme.example/', AS], (s) => {
    s.serverMetadata()
    for (const first of [true, false, false]) {
      s.login({ id_token: s.idToken({ iss: 'https://login.acme.example/' }) }, { scope: 'openid' })
      if (first) s.cause()
    }
  }),
  fails('no openid scope, so no ID token, so the sign-in loops', ['openid', 'id_token'], (s) => {
    s.serverMetadata()
    for (const first of [true, false, false]) {
      s.login({}, { scope: 'profile email', nonce: s.random() })
      if (first) s.cause(2)
    }
  }),
  fails('a secret that was form-encoded meets a server that does not decode', ['Basic', 'encod'], (s) => {
    s.discover()
    s.register({ token_endpoint_auth_method: 'client_secret_basic' }, { client_secret: 'Zk4v~Q1x8=Lm2Tw9Rb' })
    s.redeem(s.signIn(), {}, { ...badClient, headers: basic('app', 'Zk4v%7EQ1x8%3DLm2Tw9Rb') })
    s.cause()
  }),
  fails('a public client sends an empty secret', ['client_secret'], (s) => {
    s.discover()
    s.register()
    s.redeem(s.signIn(), { client_secret: '' }, badClient)
    s.cause()
  }),
  fails('the client assertion type is missing', ['client_assertion_type'], (s) => {
    s.machineToken({ ...s.clientAssertion(), client_assertion_type: undefined }, badClient)
    s.cause()
  }),
  fails('the refresh token is lost when a response brings none', ['refresh_token'], (s) => {
    const { refresh_token } = s.login({ refresh_token: s.random() })
    s.refresh(refresh_token)
    s.refresh(undefined, {}, { response: refusal('invalid_request') })
    s.cause()
  }),
]
