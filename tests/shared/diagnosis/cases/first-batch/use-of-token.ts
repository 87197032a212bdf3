import { API, AS, denied, fails, OTHER_KEY, redirect, refusal, sha256 } from '../../scene'

const badProof = denied('invalid_dpop_proof', '', 'DPoP')

export default [
  fails('the ID token is sent to the API', ['id_token', 'access_token'], (s) => {
    s.discover()
    s.call(s.login({ id_token: s.idToken() }, { scope: 'openid read' }).id_token, denied())
    s.cause()
  }),
  fails('the refresh drops the resource', ['resource', API], (s) => {
    s.discover()
    const tokens = s.login({ refresh_token: s.random() })
    s.call(tokens.access_token)
    s.wait(590)
    const next = s.refresh(
      tokens.refresh_token,
      { resource: undefined },
      { issue: { access_token: s.accessToken({ aud: `${AS}/userinfo` }) } },
    )
    s.cause()
    s.call(next.access_token, denied())
  }),
  fails('the audience has the default port', ['https://api.acme.example:443/mcp', API], (s) => {
    s.discover()
    const resource = 'https://api.acme.example:443/mcp'
    const signIn = s.authorize({ resource })
    s.cause()
    s.callback(signIn)
    s.call(s.redeem(signIn, {}, { issue: { access_token: s.accessToken({ aud: resource }) } }).access_token, denied())
  }),
  fails('the server ignores the resource', ['account', API], (s) => {
    s.discover()
    const tokens = s.login({ access_token: s.accessToken({ aud: 'account' }) })
    s.cause()
    s.call(tokens.access_token, denied())
  }),
  fails('the token for one API is sent to another', [API, 'https://billing.acme.example'], (s) => {
    const first = s.machineToken()
    const resource = 'https://billing.acme.example'
    s.machineToken({ resource }, { issue: { access_token: s.accessToken({ aud: resource }) } })
    s.call(first.access_token)
    s.call(first.access_token, denied(), `${resource}/invoices`)
    s.cause()
  }),
  fails('the token names the older issuer', ['https://sts.acme.example/t1/', AS], (s) => {
    s.discover()
    const tokens = s.login({ access_token: s.accessToken({ iss: 'https://sts.acme.example/t1/', ver: '1.0' }) })
    s.cause()
    s.call(tokens.access_token, denied())
  }),
  fails('a redirect to another origin drops the token', ['Authorization', '307'], (s) => {
    s.discover()
    s.call(s.login().access_token, redirect('http://api.acme.example/mcp/', 307))
    s.cause()
    s.call(undefined, { status: 401, headers: { 'www-authenticate': 'Bearer' } }, 'http://api.acme.example/mcp/')
  }),
  fails('the old token is sent after a refresh', ['exp'], (s) => {
    const tokens = s.login({ refresh_token: s.random() })
    s.call(tokens.access_token)
    s.wait(700)
    s.refresh(tokens.refresh_token)
    s.call(tokens.access_token, denied())
    s.cause()
  }),
  fails('the client never asks for the scope that the API needs', ['write', 'read'], (s) => {
    s.discover()
    const signIn = s.authorize()
    s.cause()
    s.callback(signIn)
    s.call(s.redeem(signIn).access_token, denied('insufficient_scope', 'scope="write"'))
  }),
  fails('the server quietly narrows the scope', ['write'], (s) => {
    const tokens = s.login({ scope: 'read' }, { scope: 'read write' })
    s.cause()
    s.call(tokens.access_token, denied('insufficient_scope', 'scope="write"'))
  }),
  fails('the scheme is written twice', ['Bearer Bearer'], (s) => {
    s.call(`Bearer ${s.login().access_token}`, denied())
    s.cause()
  }),
  fails('the client holds a token and does not send it', ['Authorization'], (s) => {
    s.discover()
    s.login()
    s.challenge()
    s.cause()
  }),
  fails('the token is signed by a key that is not published', ['key-2'], (s) => {
    s.discover()
    const tokens = s.login({ access_token: s.accessToken({}, {}, OTHER_KEY) })
    s.cause()
    s.keys()
    s.cause()
    s.call(tokens.access_token, denied())
  }),
  fails("the API's clock is behind", ['nbf', 'Date'], (s) => {
    const tokens = s.login({ access_token: s.accessToken({ nbf: Math.floor(s.now) }) })
    const response = denied()
    s.call(tokens.access_token, {
      ...response,
      headers: { ...response.headers, date: new Date((s.now - 400) * 1000).toUTCString() },
    })
    s.cause()
  }),
  fails('a bound token is sent as Bearer', ['DPoP', 'Bearer'], (s) => {
    s.call(s.boundToken().access_token, denied())
    s.cause()
  }),
  fails('the proof is made with a new key', ['jkt'], (s) => {
    s.callWithProof(s.boundToken().access_token, denied('invalid_token', '', 'DPoP'), {}, OTHER_KEY)
    s.cause()
  }),
  fails('the proof names another URL', ['htu', 'http://api.acme.example/mcp'], (s) => {
    s.callWithProof(s.boundToken().access_token, badProof, { htu: 'http://api.acme.example/mcp' })
    s.cause()
  }),
  fails('the proof hashes another token', ['ath'], (s) => {
    s.callWithProof(s.boundToken().access_token, badProof, { ath: sha256('another') })
    s.cause()
  }),
  fails('the nonce is hidden from the script', ['access-control-expose-headers', 'DPoP-Nonce'], (s) => {
    s.inBrowser()
    const signIn = s.signIn()
    for (const first of [true, false]) {
      const response = { ...refusal('use_dpop_nonce'), headers: { 'dpop-nonce': 'n-5521' } }
      s.redeem(signIn, {}, { headers: { dpop: s.proof('POST', `${AS}/token`) }, response })
      if (first) s.cause()
    }
  }),
]
