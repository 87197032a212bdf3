import { API, API_METADATA, AS, CALLBACK, denied, fails, healthy, PARTNER, page, redirect, refusal } from '../scene'

const RPC_REFUSAL = { json: { jsonrpc: '2.0', id: 1, error: { code: -32001, message: 'Unauthorized' } } }
const refusesGrant = (s, grant) => {
  s.present(grant, refusal('invalid_grant'))
  s.cause()
}

export default [
  fails('an assertion ends in a line break', ['white space'], (s) => refusesGrant(s, `${s.grant()}\n`)),
  fails('an assertion is written as Python bytes', ["b'"], (s) => refusesGrant(s, `b'${s.grant()}'`)),
  fails('an assertion is signed with HS256', ['HS256'], (s) => refusesGrant(s, s.grant({}, { alg: 'HS256' }))),
  fails('an ID-JAG names two servers', ['https://auth.third.example'], (s) => {
    const grant = s.askForGrant(s.home().id_token, s.grant({ aud: [PARTNER, 'https://auth.third.example'] }))
    s.cause()
    s.present(grant, refusal('invalid_grant'))
  }),
  fails('an exchange has no client credentials', ['client_secret'], (s) => {
    s.serverMetadata()
    const response = refusal('invalid_client', undefined, 401)
    s.exchange(s.login().access_token, { client_id: 'gateway' }, { headers: {}, response })
    s.cause()
  }),
  fails('a call has two Authorization headers', ['2 `Authorization` headers'], (s) => {
    const { access_token } = s.login()
    s.call(undefined, denied(), API, { authorization: [`Bearer ${s.random()}`, `Bearer ${access_token}`] })
    s.cause()
  }),
  fails('a configured header overrides the new token', ['old one'], (s) => {
    const old = s.random()
    s.call(old, denied('invalid_token', `resource_metadata="${API_METADATA}"`))
    s.resourceMetadata()
    s.login()
    s.call(old, denied())
    s.cause()
  }),
  fails('the API wants a typed access token', ['typ', 'at+jwt'], (s) => {
    const { access_token } = s.login({ access_token: s.accessToken({}, { typ: 'JWT' }) })
    s.cause()
    s.call(access_token, denied('invalid_token', 'error_description="unexpected typ header"'))
  }),
  fails('the issued token holds a line break', ['line break'], (s) => {
    s.challenge()
    const { access_token } = s.machineToken({}, { issue: { access_token: `${s.random()}\r\n${s.random()}` } })
    s.cause()
    s.call(access_token, { status: 0, error: 'invalid Authorization header' })
  }),
  fails('the words "Invalid token" say nothing of its type', [PARTNER, AS], (s) => {
    const { access_token } = s.login()
    s.serverMetadata({}, PARTNER)
    s.exchange(
      access_token,
      {},
      { endpoint: `${PARTNER}/token`, response: refusal('invalid_request', 'Invalid token') },
    )
    s.cause()
  }),
  fails('a client starts over, and meets the same bad metadata', ['text/html'], (s) => {
    for (const isFirst of [true, false]) {
      s.challenge()
      s.resourceMetadata()
      s.get(`${AS}/.well-known/oauth-authorization-server`, page(200, 'Console'))
      if (isFirst) s.cause()
    }
  }),
  fails('an MCP server refuses inside a 200', ['Unauthorized', '401'], (s) => {
    s.call(undefined, RPC_REFUSAL)
    s.cause()
  }),
  healthy('an MCP client signs in after a refusal inside a 200', (s) => {
    s.call(undefined, RPC_REFUSAL)
    s.call(s.login().access_token)
  }),
  fails('the resource lists itself as its server', ['authorization_servers', API], (s) => {
    s.challenge()
    s.resourceMetadata({ authorization_servers: [API] })
    s.cause()
    s.get('https://api.acme.example/.well-known/oauth-authorization-server/mcp', page(404, 'Not found'))
    s.get(`${API}/.well-known/openid-configuration`, page(401, 'Sign in'))
  }),
  fails('the API goes back and forth between two issuers', [AS, PARTNER, 'again'], (s) => {
    const names = (issuer) => denied('invalid_token', `issuer="${issuer}"`)
    const tokenOf = (iss) =>
      s.machineToken({}, { endpoint: `${iss}/token`, issue: { access_token: s.accessToken({ iss }) } }).access_token
    s.challenge(`Bearer issuer="${AS}"`)
    s.call(tokenOf(AS), names(PARTNER))
    s.call(tokenOf(PARTNER), names(AS))
    s.cause()
  }),
  fails('a static host adds a slash to the callback and drops its query', [`${CALLBACK}/`], (s) => {
    s.callback(s.authorize(), redirect(`${CALLBACK}/`, 301))
    s.cause()
    s.visit(`${CALLBACK}/`, page(200, 'Loading'))
  }),
  fails('the authorization URL is escaped for HTML', ['amp;client_id'], (s) => {
    s.serverMetadata()
    s.visit(`${AS}/authorize?response_type=code&amp;client_id=app&amp;redirect_uri=${CALLBACK}`, page(400, 'Error'))
    s.cause()
  }),
]
