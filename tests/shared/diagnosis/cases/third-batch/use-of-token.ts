import { API, AS, CALLBACK, denied, fails, OTHER_KEY, page, query, refusal, sha256 } from '../../scene'

const badGrant = { response: refusal('invalid_grant') }

export default [
  fails('the server refuses the resource on a refresh', ['resource'], (s) => {
    s.discover()
    const { refresh_token } = s.login({ refresh_token: s.random() }, { resource: undefined })
    s.refresh(refresh_token, {}, { response: refusal('invalid_target') })
    s.cause()
  }),
  fails('the resource and the scope name different APIs', ['api://9d6b', API], (s) => {
    s.discover({ scopes_supported: ['api://9d6b/read'] })
    s.cause(1)
    s.signIn(
      { scope: 'api://9d6b/read' },
      {
        answer: {
          error: 'invalid_target',
          error_description: 'The resource parameter does not match the requested scopes',
        },
      },
    )
    s.cause(1)
  }),
  fails('audience is sent where the server reads resource', ['audience', 'resource'], (s) => {
    s.discover()
    const tokens = s.machineToken(
      { resource: undefined, audience: API },
      { issue: { access_token: s.accessToken({ aud: 'app' }) } },
    )
    s.cause()
    s.call(tokens.access_token, denied())
  }),
  fails('two resources give a token for the first alone', ['https://files.acme.example', API], (s) => {
    const signIn = s.signIn({ resource: ['https://files.acme.example', API] })
    const tokens = s.redeem(
      signIn,
      { resource: undefined },
      { issue: { access_token: s.accessToken({ aud: 'https://files.acme.example' }) } },
    )
    s.cause()
    s.call(tokens.access_token, denied())
  }),
  fails('the audiences are joined into one string', [`${API} https://files.acme.example`], (s) => {
    s.discover()
    const tokens = s.machineToken(
      { resource: [API, 'https://files.acme.example'] },
      { issue: { access_token: s.accessToken({ aud: `${API} https://files.acme.example` }) } },
    )
    s.cause()
    s.call(tokens.access_token, denied())
  }),
  fails('the scope sits in a claim that the API does not read', ['scp', 'scope'], (s) => {
    const tokens = s.login({ access_token: s.accessToken({ scope: undefined, scp: ['read'] }) })
    s.cause()
    s.call(tokens.access_token, denied('insufficient_scope', 'scope="read"'))
    s.cause()
  }),
  fails('the token is cut to fit a column', ['cut short'], (s) => {
    s.call(s.login().access_token.slice(0, 255), denied())
    s.cause()
  }),
  fails('the token type is echoed in lower case', ['bearer', 'Bearer'], (s) => {
    s.discover()
    const { access_token } = s.login({ token_type: 'bearer' })
    s.cause()
    s.call(access_token, { status: 401, headers: { 'www-authenticate': 'Bearer' } }, API, {
      authorization: `bearer ${access_token}`,
    })
    s.cause()
  }),
  fails('a cache serves an old token response', ['Age'], (s) => {
    const iat = Math.floor(s.now) - 900
    const json = { access_token: s.accessToken({ iat, exp: iat + 600 }), token_type: 'Bearer', expires_in: 600 }
    s.machineToken(
      {},
      {
        response: {
          json,
          headers: { age: '900', date: new Date(iat * 1000).toUTCString(), 'cache-control': 'max-age=3600' },
        },
      },
    )
    s.cause()
    s.call(json.access_token, denied())
  }),
  fails('the proof keeps the query', ['htu', '?page=2'], (s) => {
    const token = s.boundToken().access_token
    s.call(token, denied('invalid_dpop_proof', '', 'DPoP'), `${API}?page=2`, {
      authorization: `DPoP ${token}`,
      dpop: s.proof('POST', `${API}?page=2`, { ath: sha256(token) }),
    })
    s.cause()
  }),
  fails('a reload loses the key before the refresh', ['key'], (s) => {
    const { refresh_token } = s.boundToken({ refresh_token: s.random() })
    s.refresh(refresh_token, {}, { ...badGrant, headers: { dpop: s.proof('POST', `${AS}/token`, {}, OTHER_KEY) } })
    s.cause()
  }),
  fails('the pushed request lapses before the browser opens', ['request_uri', 'expires_in'], (s) => {
    const request_uri = 'urn:ietf:params:oauth:request_uri:k29dh3'
    s.http(
      'POST',
      `${AS}/par`,
      { form: { response_type: 'code', client_id: 'app', redirect_uri: CALLBACK } },
      { status: 201, json: { request_uri, expires_in: 60 } },
    )
    s.wait(95)
    s.visit(`${AS}/authorize?${query({ client_id: 'app', request_uri })}`, page(400, 'Bad request'))
    s.cause()
  }),
]
