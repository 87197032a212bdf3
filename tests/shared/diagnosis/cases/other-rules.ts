import { GRANT_TYPE } from '../../../../src/shared/oauth'
import {
  API,
  API_METADATA,
  APP,
  AS,
  basic,
  CALLBACK,
  denied,
  fails,
  OTHER_KEY,
  PARTNER,
  page,
  query,
  redirect,
  refusal,
  sha256,
} from '../scene'

// Written after the rules, for those that no batch reaches. They count in no first-try score.

const notFound = page(404, 'Not found')
const badClient = { response: refusal('invalid_client', undefined, 401) }
const signInUrl = (state) =>
  `${AS}/authorize?${query({ response_type: 'code', client_id: 'app', redirect_uri: CALLBACK, state })}`

export default [
  fails('a missing token gets a 403', ['403', '401'], (s) => {
    s.call(undefined, { status: 403, headers: { 'www-authenticate': `Bearer resource_metadata="${API_METADATA}"` } })
    s.cause()
  }),
  fails('the client guesses in spite of the challenge', [API_METADATA], (s) => {
    s.challenge()
    s.get('https://api.acme.example/.well-known/oauth-authorization-server', notFound)
    s.cause()
  }),
  fails('a 404 echoes the path of the missing metadata', [API_METADATA], (s) => {
    s.challenge()
    s.get(API_METADATA, page(404, 'Cannot GET /.well-known/oauth-protected-resource/mcp'))
    s.cause()
  }),
  fails('the well-known URL has two slashes', [`${AS}//.well-known`], (s) => {
    s.challenge()
    s.resourceMetadata({ authorization_servers: [`${AS}/`] })
    s.get(`${AS}//.well-known/openid-configuration`, notFound)
    s.cause()
  }),
  fails('the advertised token endpoint does not exist', ['token_endpoint'], (s) => {
    s.serverMetadata()
    s.cause()
    s.machineToken({}, { response: notFound })
  }),
  fails('registration wants an initial token', ['registration_endpoint'], (s) => {
    s.discover()
    s.register({}, {}, refusal('invalid_token', undefined, 401))
    s.cause()
  }),
  fails('the callback is loaded twice', ['state'], (s) => {
    const signIn = s.signIn()
    s.callback(signIn, page(400, 'Bad request'))
    s.cause()
  }),
  fails('a second sign-in overwrites the state cookie', ['first-state-1', 'second-state-2'], (s) => {
    const [first, second] = [s.random(), s.random()]
    s.visit(`${APP}/login`, redirect(signInUrl('first-state-1'), 302, { 'set-cookie': `tx=${first}; Path=/` }))
    s.visit(`${APP}/login`, redirect(signInUrl('second-state-2'), 302, { 'set-cookie': `tx=${second}; Path=/` }))
    s.cause()
    const back = `${CALLBACK}?code=${s.random()}&state=first-state-1`
    s.visit(signInUrl('first-state-1'), redirect(back))
    s.visit(back, page(400, 'Bad request'), { cookie: `tx=${second}` })
  }),
  fails('the code comes back in the fragment to a server', ['fragment'], (s) => {
    s.authorize(
      { state: 'Xq83hd72Lk', response_mode: 'fragment' },
      { response: redirect(`${CALLBACK}#code=${s.random()}&state=Xq83hd72Lk`) },
    )
    s.cause()
    s.visit(CALLBACK, page(400, 'Bad request'))
  }),
  fails('the code goes to another tenant, with no metadata in sight', [`${AS}/common/token`], (s) => {
    s.redeem(
      s.signIn({}, { endpoint: `${AS}/t1/authorize` }),
      {},
      { endpoint: `${AS}/common/token`, response: refusal('invalid_grant') },
    )
    s.cause()
  }),
  fails('the code waits three minutes', ['3 minutes'], (s) => {
    const signIn = s.signIn()
    s.wait(180)
    s.redeem(signIn, {}, { response: refusal('invalid_grant') })
    s.cause()
  }),
  fails("the client's slow clock makes the sign-in loop", ['iat', 'behind'], (s) => {
    s.drift = -900
    for (const first of [true, false]) {
      s.login({ id_token: s.idToken() }, { scope: 'openid' })
      if (first) s.cause()
    }
  }),
  fails("the ID token's key is not in the set fetched for it", ['key-2'], (s) => {
    s.serverMetadata()
    s.login({ id_token: s.idToken({}, OTHER_KEY) }, { scope: 'openid' })
    s.cause()
    s.keys()
  }),
  fails('the token response has no token type', ['token_type'], (s) => {
    s.discover()
    s.login({ token_type: undefined })
    s.cause()
    s.challenge()
  }),
  fails('the registered secret has expired', ['client_secret_expires_at'], (s) => {
    const client_secret = s.random()
    s.register(
      { token_endpoint_auth_method: 'client_secret_post' },
      { client_secret, client_secret_expires_at: Math.floor(s.now) + 60 },
    )
    s.wait(120)
    s.redeem(s.signIn(), { client_secret }, badClient)
    s.cause()
  }),
  fails('the client refreshes without having registered for it', ['grant_types', 'refresh_token'], (s) => {
    s.register({ grant_types: ['authorization_code'] })
    s.cause()
    s.refresh(s.random(), {}, { response: refusal('unauthorized_client') })
  }),
  fails('a colon in the client id splits the Basic header', ['urn:app'], (s) => {
    s.machineToken({ client_id: 'urn:app' }, { ...badClient, headers: basic('urn:app', 'Zk4vQ1x8Lm2Tw9Rb') })
    s.cause()
  }),
  fails('the client signs with an algorithm that the server lacks', ['ES256', 'PS256'], (s) => {
    s.serverMetadata({ token_endpoint_auth_signing_alg_values_supported: ['PS256'] })
    s.machineToken(s.clientAssertion(), badClient)
    s.cause()
  }),
  fails('a parameter is sent twice', ['scope'], (s) => {
    s.machineToken({ scope: ['read', 'write'] }, { response: refusal('invalid_request') })
    s.cause()
  }),
  fails('the token comes wrapped in an envelope', ['access_token'], (s) => {
    s.machineToken({}, { response: { json: { data: { token: s.random() } } } })
    s.cause()
  }),
  fails('the verifier is too short', ['code_verifier', '43'], (s) => {
    const code_verifier = s.random().slice(0, 20)
    s.redeem(
      s.signIn({ code_challenge: sha256(code_verifier) }),
      { code_verifier },
      { response: refusal('invalid_grant') },
    )
    s.cause()
  }),
  fails('the client id URL has no path', [APP], (s) => {
    s.serverMetadata({ client_id_metadata_document_supported: true })
    s.authorize({ client_id: APP }, { response: page(400, 'Bad request') })
    s.cause()
  }),
  fails('the server asks for a nonce and gives none', ['DPoP-Nonce'], (s) => {
    s.machineToken({}, { headers: { dpop: s.proof('POST', `${AS}/token`) }, response: refusal('use_dpop_nonce') })
    s.cause()
  }),
  fails('the API wants the certificate that the token is bound to', ['x5t#S256'], (s) => {
    const access_token = s.accessToken({ cnf: { 'x5t#S256': sha256('certificate') } })
    s.call(access_token, denied('invalid_token', 'error_description="No client certificate"'))
    s.cause()
  }),
  fails('the server wants a resource', ['resource', API], (s) => {
    s.discover()
    s.machineToken({ resource: undefined }, { response: refusal('invalid_target') })
    s.cause()
  }),
  fails('the grant comes with another grant type', [GRANT_TYPE.jwtBearer], (s) => {
    const grant = s.askForGrant(s.home().id_token)
    s.token(
      { grant_type: 'client_credentials', assertion: grant },
      { endpoint: `${PARTNER}/token`, response: refusal('invalid_request') },
    )
    s.cause()
  }),
  fails('the device code runs out', ['device_code'], (s) => {
    s.token(
      { grant_type: GRANT_TYPE.deviceCode, device_code: s.random(), client_id: 'app' },
      { response: refusal('expired_token') },
    )
    s.cause()
  }),
  fails('a revoked token is used', ['revoked'], (s) => {
    const { access_token } = s.login()
    s.http('POST', `${AS}/revoke`, { form: { token: access_token, client_id: 'app' } }, {})
    s.call(access_token, denied())
    s.cause()
  }),
  fails('no offline_access, so the session ends with the token', ['offline_access'], (s) => {
    s.discover({}, { scopes_supported: ['read', 'offline_access'] })
    const { access_token } = s.login()
    s.cause(2)
    s.wait(700)
    s.call(access_token, denied())
  }),
  fails("an API's token is sent to userinfo", [API], (s) => {
    s.serverMetadata({ userinfo_endpoint: `${AS}/userinfo` })
    s.call(s.login().access_token, denied(), `${AS}/userinfo`)
    s.cause()
  }),
  fails('the API takes only DPoP', ['DPoP'], (s) => {
    const { access_token } = s.machineToken()
    s.cause()
    s.call(access_token, denied('invalid_token', '', 'DPoP'))
  }),
  fails('the proof has an algorithm that the API lacks', ['ES256', 'PS256'], (s) => {
    s.callWithProof(s.boundToken().access_token, denied('invalid_dpop_proof', 'algs="PS256"', 'DPoP'))
    s.cause()
  }),
  fails('a proxy shows the API another URL than the proof names', ['http://10.0.0.4/mcp'], (s) => {
    s.callWithProof(
      s.boundToken().access_token,
      denied('invalid_dpop_proof', 'error_description="htu is not http://10.0.0.4/mcp"', 'DPoP'),
    )
    s.cause()
  }),
  fails('the error names an issuer that differs by a slash', [`${AS}/`], (s) => {
    const { access_token } = s.machineToken()
    s.cause()
    s.call(access_token, denied('invalid_token', `error_description="jwt issuer invalid. expected: ${AS}/"`))
  }),
  fails('the error names a claim that the grant lacks', ['email'], (s) => {
    const grant = s.askForGrant(s.home().id_token)
    s.cause()
    s.present(grant, refusal('invalid_grant', 'The email claim is required'))
  }),
]
