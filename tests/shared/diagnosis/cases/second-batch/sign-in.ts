import {
  APP,
  AS,
  basic,
  CALLBACK,
  CLIENT_KEY,
  denied,
  fails,
  OTHER_KEY,
  page,
  query,
  redirect,
  refusal,
} from '../../scene'

const badGrant = { response: refusal('invalid_grant') }
const badClient = { response: refusal('invalid_client', undefined, 401) }

export default [
  fails('an endpoint with a query gets a second question mark', ['?', 'response_type'], (s) => {
    s.discover({}, { authorization_endpoint: `${AS}/authorize?p=signin` })
    s.authorize({}, { endpoint: `${AS}/authorize?p=signin`, response: page(400, 'Bad request') })
    s.cause()
  }),
  fails('the redirect URI is encoded twice', ['redirect_uri', 'https%3A%2F%2Fapp.acme.example'], (s) => {
    s.serverMetadata()
    s.authorize({ redirect_uri: encodeURIComponent(CALLBACK) }, { response: page(400, 'Bad request') })
    s.cause()
  }),
  fails('a stored client id outlives its registration', ['client_id', 'stale-7731'], (s) => {
    s.discover()
    s.refresh(s.random(), { client_id: 'stale-7731' }, badClient)
    s.cause()
    s.authorize({ client_id: 'stale-7731' }, { response: refusal('invalid_client', 'Client not found') })
    s.cause()
  }),
  fails('the form post comes back without the Lax cookie', ['SameSite', 'form_post'], (s) => {
    s.inBrowser()
    const url = `https://login.vendor.example/authorize?${query({ response_type: 'code', response_mode: 'form_post', client_id: 'app', redirect_uri: CALLBACK, state: 'Xq83hd72Lk' })}`
    s.visit(`${APP}/login`, redirect(url, 302, { 'set-cookie': `corr=${s.random()}; Path=/; Secure; SameSite=Lax` }))
    s.cause()
    const code = s.random()
    s.visit(
      url,
      {
        html: `<html><form method="post" action="${CALLBACK}"><input type="hidden" name="code" value="${code}"><input type="hidden" name="state" value="Xq83hd72Lk"></form></html>`,
      },
      { cookie: 'sso=1' },
    )
    s.http('POST', CALLBACK, { navigate: true, form: { code, state: 'Xq83hd72Lk' } }, page(500, 'Correlation failed'))
    s.cause()
  }),
  fails('the sign-in starts on one host and returns to another', ['localhost', '127.0.0.1'], (s) => {
    s.inBrowser()
    const url = `${AS}/authorize?${query({ response_type: 'code', client_id: 'app', redirect_uri: 'http://localhost:3000/cb', state: 'Xq83hd72Lk' })}`
    s.visit(
      'http://127.0.0.1:3000/login',
      redirect(url, 302, { 'set-cookie': `session=${s.random()}; Path=/; HttpOnly` }),
    )
    s.cause()
    const back = `http://localhost:3000/cb?code=${s.random()}&state=Xq83hd72Lk`
    s.visit(url, redirect(back), { cookie: 'sso=1' })
    s.visit(back, redirect('http://localhost:3000/login?error=state_mismatch'))
    s.visit('http://localhost:3000/login?error=state_mismatch', page(200, 'Try again'))
  }),
  fails('the second redemption revokes the first token', ['code'], (s) => {
    const signIn = s.signIn()
    const { access_token } = s.redeem(signIn)
    s.redeem(signIn, {}, badGrant)
    s.cause()
    s.call(access_token, denied())
  }),
  fails('a plus sign in the code turns into a space', ['code', '+'], (s) => {
    const signIn = s.signIn({}, { answer: { code: 'Ab3dEf+Gh1jKl/Mn0pQr+St5uVwXyZ8' } })
    s.redeem(signIn, { code: signIn.code.replaceAll('+', ' ') }, badGrant)
    s.cause()
  }),
  fails('a retry follows a time-out that had spent the refresh token', ['refresh_token', '504'], (s) => {
    const { refresh_token } = s.login({ refresh_token: s.random() })
    s.refresh(refresh_token, {}, { response: page(504, 'Gateway time-out') })
    s.cause()
    s.refresh(refresh_token, {}, badGrant)
    s.cause()
  }),
  fails('two refreshes race, and the slower one wins', ['refresh_token'], (s) => {
    const { refresh_token } = s.login({ refresh_token: s.random() })
    s.refresh(refresh_token, {}, badGrant)
    s.cause()
    s.now -= 0.09
    const next = s.refresh(refresh_token, {}, { issue: { refresh_token: s.random() } })
    s.cause()
    s.call(next.access_token, denied())
  }),
  fails('the refresh token has passed its stated life', ['refresh_expires_in'], (s) => {
    const { refresh_token } = s.login({ refresh_token: s.random(), refresh_expires_in: 1800 })
    s.wait(2700)
    s.refresh(refresh_token, {}, badGrant)
    s.cause()
  }),
  fails('the refresh leaves out the client secret', ['client_secret_basic'], (s) => {
    const { refresh_token } = s.redeem(
      s.signIn(),
      {},
      { headers: basic('app', 'Zk4vQ1x8Lm2Tw9Rb'), issue: { refresh_token: s.random() } },
    )
    s.refresh(refresh_token, {}, badClient)
    s.cause()
  }),
  fails('expires_in is in milliseconds', ['expires_in', '600000'], (s) => {
    const tokens = s.login({ expires_in: 600_000, refresh_token: s.random() })
    s.cause()
    s.call(tokens.access_token)
    s.wait(900)
    s.call(tokens.access_token, denied())
  }),
  fails('the client assertion is addressed to the endpoint, not the issuer', [`${AS}/token`, AS], (s) => {
    s.serverMetadata()
    s.machineToken(s.clientAssertion({ aud: `${AS}/token` }), badClient)
    s.cause()
  }),
  fails("the client's key set lacks the key that it signs with", ['key-2', 'client-1'], (s) => {
    s.serverMetadata()
    s.register({
      token_endpoint_auth_method: 'private_key_jwt',
      grant_types: ['client_credentials'],
      jwks: { keys: [{ kid: CLIENT_KEY.kid, ...CLIENT_KEY.jwk }] },
    })
    s.machineToken(s.clientAssertion({}, {}, OTHER_KEY), badClient)
    s.cause()
  }),
]
