import { API, API_METADATA, APP, AS, CALLBACK, fails, page, refusal } from '../../scene'

export default [
  fails('a proxy makes the resource metadata say http', ['http://api.acme.example/mcp', API], (s) => {
    s.challenge()
    s.resourceMetadata({ resource: 'http://api.acme.example/mcp' })
    s.cause()
    s.challenge()
  }),
  fails('the challenge points at an internal host', ['resource_metadata', 'mcp-svc:8080'], (s) => {
    const url = 'http://mcp-svc:8080/.well-known/oauth-protected-resource/mcp'
    s.challenge(`Bearer resource_metadata="${url}"`)
    s.cause()
    s.get(url, { status: 0, error: 'net::ERR_NAME_NOT_RESOLVED' })
  }),
  fails('the resource metadata is behind the sign-in', [API_METADATA, '401'], (s) => {
    s.challenge()
    s.get(API_METADATA, { status: 401, headers: { 'www-authenticate': `Bearer resource_metadata="${API_METADATA}"` } })
    s.cause()
    s.challenge()
  }),
  fails('a single-page app answers the well-known path', ['text/html'], (s) => {
    s.challenge()
    s.resourceMetadata()
    s.get(`${AS}/.well-known/oauth-authorization-server`, page(200, 'Loading'))
    s.cause()
    s.challenge()
  }),
  fails('the resource metadata lists no server', ['authorization_servers'], (s) => {
    s.challenge()
    s.resourceMetadata({ authorization_servers: [] })
    s.cause()
    s.challenge()
  }),
  fails('the resource lists a metadata URL as its issuer', ['authorization_servers', '.well-known'], (s) => {
    s.challenge()
    s.resourceMetadata({ authorization_servers: [`${AS}/.well-known/openid-configuration`] })
    s.cause()
    s.get(`${AS}/.well-known/oauth-authorization-server/.well-known/openid-configuration`, page(404, 'Not found'))
    s.get(`${AS}/.well-known/openid-configuration/.well-known/openid-configuration`, page(404, 'Not found'))
  }),
  fails("the client drops the issuer's path", [`${AS}/realms/eng`], (s) => {
    s.challenge()
    s.resourceMetadata({ authorization_servers: [`${AS}/realms/eng`] })
    s.get(`${AS}/.well-known/oauth-authorization-server`, page(404, 'Not found'))
    s.cause()
    s.authorize({}, { response: page(404, 'Not found') })
  }),
  fails('the client never tries the OpenID location', ['openid-configuration'], (s) => {
    s.challenge()
    s.resourceMetadata()
    s.get(`${AS}/.well-known/oauth-authorization-server`, page(404, 'Not found'))
    s.cause()
    s.challenge()
  }),
  fails('a shared tenant endpoint gives a template as issuer', ['{tenantid}', `${AS}/common/v2.0`], (s) => {
    s.challenge()
    s.resourceMetadata({ authorization_servers: [`${AS}/common/v2.0`] })
    s.cause()
    s.serverMetadata({ issuer: `${AS}/{tenantid}/v2.0` }, `${AS}/common/v2.0`)
    s.cause()
  }),
  fails('the server offers no registration', ['registration_endpoint'], (s) => {
    s.discover({}, { registration_endpoint: undefined })
    s.cause()
    s.challenge()
  }),
  fails('the server does not advertise PKCE', ['code_challenge_methods_supported'], (s) => {
    s.discover({}, { code_challenge_methods_supported: undefined })
    s.cause()
    s.challenge()
  }),
  fails(
    'the client ignores the advertised endpoint',
    [`${AS}/authorize`, 'https://api.acme.example/authorize'],
    (s) => {
      s.discover()
      s.authorize({}, { endpoint: 'https://api.acme.example/authorize', response: page(404, 'No such route') })
      s.cause()
    },
  ),
  fails('the metadata advertises a container address', ['token_endpoint', 'http://keycloak:8080/token'], (s) => {
    s.discover({}, { token_endpoint: 'http://keycloak:8080/token' })
    s.cause()
    s.redeem(
      s.signIn(),
      {},
      { endpoint: 'http://keycloak:8080/token', response: { status: 0, error: 'net::ERR_NAME_NOT_RESOLVED' } },
    )
  }),
  fails('the metadata has no CORS header', ['access-control-allow-origin', APP], (s) => {
    s.inBrowser()
    s.challenge()
    const json = { resource: API, authorization_servers: [AS] }
    s.get(API_METADATA, { json, headers: { 'access-control-allow-origin': undefined } })
    s.cause()
  }),
  fails('the preflight is asked for a token', ['OPTIONS', '401'], (s) => {
    s.inBrowser()
    const { access_token } = s.login()
    const headers = { 'access-control-request-method': 'POST', 'access-control-request-headers': 'authorization' }
    s.http('OPTIONS', API, { headers }, { status: 401, headers: { 'www-authenticate': 'Bearer' } })
    s.cause()
    s.call(access_token, { status: 0, error: 'net::ERR_FAILED' })
  }),
  fails('the preflight does not allow the DPoP header', ['access-control-allow-headers', 'dpop'], (s) => {
    s.inBrowser()
    const { access_token } = s.boundToken()
    const headers = { 'access-control-request-method': 'POST', 'access-control-request-headers': 'authorization,dpop' }
    s.http('OPTIONS', API, { headers }, { status: 204, headers: { 'access-control-allow-headers': 'Authorization' } })
    s.cause()
    s.callWithProof(access_token, { status: 0, error: 'net::ERR_FAILED' })
  }),
  fails('registration refuses a custom scheme', ['editor://oauth/callback'], (s) => {
    s.discover()
    s.register({ redirect_uris: ['editor://oauth/callback'] }, {}, refusal('invalid_redirect_uri'))
    s.cause()
  }),
  fails('registration asks for a method that is not offered', ['token_endpoint_auth_method', 'none'], (s) => {
    s.discover({}, { token_endpoint_auth_methods_supported: ['client_secret_basic'] })
    s.register({ redirect_uris: [CALLBACK] }, {}, refusal('invalid_client_metadata'))
    s.cause()
  }),
]
