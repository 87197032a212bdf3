import { sign } from 'node:crypto'
import { TOKEN_TYPE } from '../../../../src/shared/oauth'
import { API, API_METADATA, AS, denied, fails, healthy, KEY, page, query, refusal } from '../scene'

// One case for each kind of failure that captures written without sight of the rules showed to be missed.

const base64url = (value) => Buffer.from(JSON.stringify(value)).toString('base64url')
const crowded = (s) => s.accessToken({ groups: Array.from({ length: 200 }, s.random) })
const unauthorized = { status: 401, headers: { 'www-authenticate': `Bearer resource_metadata="${API_METADATA}"` } }

function signOut(s, id_token_hint) {
  s.visit(`${AS}/logout?${query({ id_token_hint })}`, page(200, 'Signed out'))
}

export default [
  fails('an ECDSA signature is left in DER', ['DER', 'ES256'], (s) => {
    const input = s.grant().replace(/\.[^.]+$/, '')
    const signature = sign('sha256', Buffer.from(input), KEY.privateKey).toString('base64url')
    s.present(`${input}.${signature}`, refusal('invalid_grant'))
    s.cause()
  }),
  fails('an assertion is in padded base64', ['base64url', '='], (s) => {
    const parts = s.grant().split('.')
    s.present(
      parts.map((part) => Buffer.from(part, 'base64url').toString('base64')).join('.'),
      refusal('invalid_grant'),
    )
    s.cause()
  }),
  fails('a client that cannot read its registration registers again', ['client_secret', 'null'], (s) => {
    s.discover()
    s.register({}, { client_secret: null })
    s.cause()
    s.discover()
    s.register({}, { client_secret: null })
  }),
  fails('the token response is a form, and the client finds no token in it', ['x-www-form-urlencoded'], (s) => {
    s.discover()
    s.redeem(s.signIn(), {}, { response: { form: { access_token: s.random(), token_type: 'bearer' } } })
    s.cause()
    s.call('undefined', denied())
  }),
  fails('a sign-in that names no API gets a token for userinfo alone', ['audience', 'opaque'], (s) => {
    const signIn = s.signIn({ scope: 'openid profile', resource: undefined })
    s.cause(1)
    const access_token = `${base64url({ alg: 'dir', enc: 'A256GCM' })}..${s.random()}.${s.random()}.${s.random()}`
    s.call(s.redeem(signIn, {}, { issue: { access_token } }).access_token, denied())
  }),
  fails('a gateway answers a huge token with a bare 400', ['groups'], (s) => {
    const { access_token } = s.login({ access_token: crowded(s) })
    s.cause()
    s.call(access_token, page(400, 'Bad Request'))
  }),
  healthy('an API that takes a huge token refuses one bad request', (s) => {
    const { access_token } = s.login({ access_token: crowded(s) })
    s.call(access_token)
    s.call(access_token, page(400, 'Bad Request'), `${API}/search`)
  }),
  fails('the stream has the token and the message does not', ['Authorization'], (s) => {
    s.discover()
    s.get(API, { text: 'event: endpoint' }, { authorization: `Bearer ${s.login().access_token}` })
    s.call(undefined, unauthorized, 'https://api.acme.example/messages')
    s.cause()
  }),
  fails(
    'the server exchanges swapped tokens, and the API refuses the result',
    ['subject_token', 'actor_token'],
    (s) => {
      const user = s.login().access_token
      const own = s.machineToken({}, { issue: { access_token: s.accessToken({ sub: 'app' }) } }).access_token
      const issue = { access_token: s.accessToken({ sub: 'app', act: { sub: 'ada' } }) }
      s.exchange(own, { actor_token: user, actor_token_type: TOKEN_TYPE.accessToken, audience: API }, { issue })
      s.cause()
      s.call(issue.access_token, { status: 403, json: { message: 'Forbidden' } })
    },
  ),
  fails('the user signs out before the exchange', ['/logout'], (s) => {
    const { access_token, id_token } = s.login({ access_token: s.accessToken({ aud: 'app' }), id_token: s.idToken() })
    signOut(s, id_token)
    s.cause()
    s.exchange(access_token, {}, { response: refusal('invalid_request') })
  }),
  fails("a second user's grant lacks a claim that the first one's had", ['email'], (s) => {
    const { id_token } = s.home()
    s.present(s.askForGrant(id_token, s.grant({ email: 'ada@acme.example' })))
    const grant = s.askForGrant(s.idToken({ sub: 'bo' }), s.grant({ sub: 'bo' }))
    s.cause()
    s.present(grant, refusal('invalid_grant'))
  }),
  fails('an MCP client stops at metadata that does not offer PKCE', ['code_challenge_methods_supported'], (s) => {
    s.http('POST', API, { json: { jsonrpc: '2.0', method: 'initialize' } }, unauthorized)
    s.resourceMetadata()
    s.serverMetadata({ code_challenge_methods_supported: undefined })
    s.cause()
  }),
  fails('a bare 403 follows a sign-in without the scope that the challenge named', ['write'], (s) => {
    s.challenge(`Bearer resource_metadata="${API_METADATA}", scope="write"`)
    s.resourceMetadata()
    const signIn = s.signIn()
    s.cause(1)
    s.call(s.redeem(signIn).access_token, { status: 403, json: { message: 'Forbidden' } })
  }),
  fails('a code is redeemed after a quarter of an hour', ['15 minutes'], (s) => {
    const signIn = s.signIn()
    s.wait(900)
    s.redeem(signIn, {}, { response: refusal('invalid_grant') })
    s.cause()
  }),
]
