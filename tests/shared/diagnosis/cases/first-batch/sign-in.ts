import { API, APP, AS, basic, CALLBACK, fails, page, query, redirect, refusal, sha256 } from '../../scene'

const badGrant = { response: refusal('invalid_grant') }
const badClient = { response: refusal('invalid_client', undefined, 401) }

export default [
  fails(
    'the redirect port is not the registered one',
    ['http://localhost:5001/cb', 'http://localhost:6002/cb'],
    (s) => {
      s.discover()
      s.register({ redirect_uris: ['http://localhost:5001/cb'] })
      s.authorize({ redirect_uri: 'http://localhost:6002/cb' }, { response: page(400, 'Bad request') })
      s.cause()
    },
  ),
  fails('a proxy makes the app ask for an http redirect', ['redirect_uri', 'http://app.acme.example/callback'], (s) => {
    const url = `${AS}/authorize?${query({ response_type: 'code', client_id: 'app', redirect_uri: 'http://app.acme.example/callback', state: 'Xq83hd72Lk' })}`
    s.visit(`${APP}/login`, redirect(url))
    s.cause()
    s.visit(url, page(400, 'Invalid parameter: redirect_uri'))
    s.cause()
  }),
  fails('the token request names another redirect', [CALLBACK, `${CALLBACK}/`], (s) => {
    s.redeem(s.signIn(), { redirect_uri: `${CALLBACK}/` }, badGrant)
    s.cause()
  }),
  fails('the code is redeemed twice', ['code'], (s) => {
    const signIn = s.signIn()
    s.redeem(signIn)
    s.redeem(signIn, {}, badGrant)
    s.cause()
  }),
  fails('the code is redeemed too late', ['code', 'minutes'], (s) => {
    const signIn = s.signIn()
    s.wait(14 * 60)
    s.redeem(signIn, {}, badGrant)
    s.cause()
  }),
  fails('the code goes to another realm', [`${AS}/realms/staff`, `${AS}/realms/master/token`], (s) => {
    s.serverMetadata({}, `${AS}/realms/staff`)
    const signIn = s.signIn({}, { endpoint: `${AS}/realms/staff/authorize` })
    s.redeem(signIn, {}, { ...badGrant, endpoint: `${AS}/realms/master/token` })
    s.cause()
  }),
  fails('the client registers again and redeems as the new client', ['client_id', 'app-2'], (s) => {
    s.discover()
    s.register()
    const signIn = s.signIn()
    s.register({}, { client_id: 'app-2' })
    s.cause()
    s.redeem(signIn, { client_id: 'app-2' }, badGrant)
    s.cause()
  }),
  fails('the verifier is left out', ['code_verifier'], (s) => {
    s.redeem(s.signIn(), { code_verifier: undefined }, badGrant)
    s.cause()
  }),
  fails('the challenge method is left out', ['code_challenge_method'], (s) => {
    const signIn = s.authorize({ code_challenge_method: undefined })
    s.cause()
    s.callback(signIn)
    s.redeem(signIn, {}, badGrant)
  }),
  fails('the challenge keeps its padding', ['code_challenge', '='], (s) => {
    const verifier = s.random()
    const signIn = s.authorize({ code_challenge: `${sha256(verifier)}=` })
    s.cause()
    s.callback(signIn)
    s.redeem(signIn, { code_verifier: verifier }, badGrant)
  }),
  fails('state comes back changed', ['state'], (s) => {
    const signIn = s.authorize({ state: 'k3Jd+9fQz/1xTb0=' }, { answer: { state: 'k3Jd 9fQz/1xTb0=' } })
    s.cause()
    s.callback(signIn, page(400, 'Sign-in failed'))
  }),
  fails('the response names another issuer', ['iss', 'https://id.internal.example'], (s) => {
    s.discover()
    const signIn = s.authorize({}, { answer: { iss: 'https://id.internal.example' } })
    s.cause()
    s.callback(signIn)
    s.cause()
  }),
  fails('a Strict cookie does not come back with the callback', ['SameSite', 'oauth_state'], (s) => {
    s.inBrowser()
    const url = `https://login.vendor.example/authorize?${query({ response_type: 'code', client_id: 'app', redirect_uri: CALLBACK, state: 'Xq83hd72Lk' })}`
    s.visit(
      `${APP}/login`,
      redirect(url, 302, { 'set-cookie': `oauth_state=${s.random()}; Path=/; Secure; SameSite=Strict` }),
      { cookie: 'lang=en' },
    )
    s.cause()
    const back = `${CALLBACK}?code=${s.random()}&state=Xq83hd72Lk`
    s.visit(url, redirect(back), { cookie: `sso=${s.random()}` })
    s.visit(back, page(400, 'State not found'), { cookie: 'lang=en' })
  }),
  fails('the scope is not one that the server offers', ['scope', 'offline'], (s) => {
    s.discover({}, { scopes_supported: ['read', 'offline_access'] })
    const signIn = s.authorize({ scope: 'read offline' }, { answer: { error: 'invalid_scope' } })
    s.cause()
    s.callback(signIn)
  }),
  fails('the resource gains a slash', [API, `${API}/`], (s) => {
    s.discover()
    const signIn = s.authorize({ resource: `${API}/` }, { answer: { error: 'invalid_target' } })
    s.cause()
    s.callback(signIn)
  }),
  fails('the server insists on pushed requests', ['require_pushed_authorization_requests'], (s) => {
    s.discover({}, { require_pushed_authorization_requests: true, pushed_authorization_request_endpoint: `${AS}/par` })
    s.authorize({}, { answer: { error: 'invalid_request' } })
    s.cause()
  }),
  fails('the ID token has the nonce of another sign-in', ['nonce'], (s) => {
    s.serverMetadata()
    s.login({ id_token: s.idToken({ nonce: 'old-nonce-71hd' }) }, { scope: 'openid', nonce: 'new-nonce-93kq' })
    s.cause()
  }),
  fails('third-party cookies break the silent renewal', ['prompt', 'cookie'], (s) => {
    s.inBrowser()
    const endpoint = 'https://login.vendor.example/authorize'
    const first = s.signIn({}, { endpoint, headers: { cookie: `sso=${s.random()}` } })
    s.redeem(first, {}, { endpoint: 'https://login.vendor.example/token' })
    s.wait(540)
    s.authorize(
      { prompt: 'none' },
      {
        endpoint,
        answer: { error: 'login_required' },
        headers: { 'sec-fetch-dest': 'iframe', 'sec-fetch-site': 'cross-site' },
      },
    )
    s.cause()
  }),
  fails('the token request is JSON', ['application/json', 'application/x-www-form-urlencoded'], (s) => {
    s.http('POST', `${AS}/token`, { json: s.codeForm(s.signIn()) }, refusal('invalid_request', 'Missing grant_type'))
    s.cause()
  }),
  fails('a redirect turns the token request into a GET', ['301', 'GET'], (s) => {
    s.redeem(s.signIn(), {}, { response: redirect(`${AS}/token/`, 301) })
    s.cause()
    s.get(`${AS}/token/`, { status: 405, json: { error: 'invalid_request' } })
  }),
  fails('the secret is posted where Basic was registered', ['client_secret_basic', 'client_secret_post'], (s) => {
    s.discover()
    const client_secret = s.random()
    s.register({ token_endpoint_auth_method: 'client_secret_basic' }, { client_secret })
    s.redeem(s.signIn(), { client_secret }, badClient)
    s.cause()
  }),
  fails(
    'the server registers a public client as confidential',
    ['token_endpoint_auth_method', 'client_secret_basic'],
    (s) => {
      s.discover()
      s.register({}, { token_endpoint_auth_method: 'client_secret_basic', client_secret: s.random() })
      s.cause()
      s.redeem(s.signIn(), {}, badClient)
      s.cause()
    },
  ),
  fails('the client authenticates in two ways', ['client_secret', 'Basic'], (s) => {
    s.machineToken(
      { client_secret: 'Zk4vQ1x8Lm2Tw9Rb' },
      { headers: basic('app', 'Zk4vQ1x8Lm2Tw9Rb'), response: refusal('invalid_request') },
    )
    s.cause()
  }),
  fails('the secret ends in a line break', ['white space'], (s) => {
    s.machineToken({ client_secret: 'Zk4vQ1x8Lm2Tw9Rb\n' }, badClient)
    s.cause()
  }),
  fails('the client assertion is for another server', ['aud', 'https://id.staging.example'], (s) => {
    s.serverMetadata()
    s.machineToken(s.clientAssertion({ aud: 'https://id.staging.example' }), badClient)
    s.cause()
  }),
  fails('the client assertion is reused', ['jti', 'once-only-4471'], (s) => {
    const assertion = s.clientAssertion({ jti: 'once-only-4471' })
    s.machineToken(assertion)
    s.wait(30)
    s.machineToken(assertion, badClient)
    s.cause()
  }),
  fails('a rotated refresh token is used again', ['refresh_token'], (s) => {
    const { refresh_token } = s.login({ refresh_token: s.random() })
    s.wait(600)
    s.refresh(refresh_token, {}, { issue: { refresh_token: s.random() } })
    s.refresh(refresh_token, {}, badGrant)
    s.cause()
  }),
  fails('a refresh asks for more scope', ['scope', 'write'], (s) => {
    const { refresh_token } = s.login({ refresh_token: s.random() })
    s.refresh(refresh_token, { scope: 'read write' }, { response: refusal('invalid_scope') })
    s.cause()
  }),
]
