import { API, API_METADATA, APP, AS, denied, fails, redirect } from '../../scene'

const blocked = { status: 0, error: 'net::ERR_FAILED' }

export default [
  fails('the resource identifier has a slash that the URL lacks', [`${API}/`, API], (s) => {
    s.challenge()
    s.resourceMetadata({ resource: `${API}/` })
    s.cause()
    s.challenge()
  }),
  fails(
    'the challenge points at http, and the redirect is not followed',
    ['http://api.acme.example/.well-known'],
    (s) => {
      const url = API_METADATA.replace('https', 'http')
      s.challenge(`Bearer resource_metadata="${url}"`)
      s.cause()
      s.get(url, redirect(API_METADATA, 301))
      s.challenge(`Bearer resource_metadata="${url}"`)
    },
  ),
  fails("the gateway's stage is missing from the metadata URL", ['resource_metadata', API_METADATA], (s) => {
    s.http(
      'POST',
      'https://api.acme.example/prod/mcp',
      { json: {} },
      { status: 401, headers: { 'www-authenticate': `Bearer resource_metadata="${API_METADATA}"` } },
    )
    s.cause()
    s.get(API_METADATA, { status: 403, json: { message: 'Missing Authentication Token' } })
    s.cause()
  }),
  fails(
    'the first of two listed servers is dead and the client stops',
    ['authorization_servers', 'https://old.acme.example'],
    (s) => {
      s.challenge()
      s.resourceMetadata({ authorization_servers: ['https://old.acme.example', AS] })
      s.cause()
      s.get('https://old.acme.example/.well-known/oauth-authorization-server', {
        status: 0,
        error: 'net::ERR_NAME_NOT_RESOLVED',
      })
      s.cause()
      s.challenge()
    },
  ),
  fails("the root document is another tenant's", [`${AS}/oauth2/aus9`, AS], (s) => {
    s.challenge()
    s.resourceMetadata({ authorization_servers: [`${AS}/oauth2/aus9`] })
    s.serverMetadata({}, AS, `${AS}/.well-known/oauth-authorization-server`)
    s.cause()
    const signIn = s.signIn()
    s.call(s.redeem(signIn).access_token, denied())
  }),
  fails('the token endpoint lets no page call it', ['Access-Control-Allow-Origin'], (s) => {
    s.inBrowser()
    s.serverMetadata()
    s.redeem(s.signIn(), {}, { response: blocked })
    s.cause()
  }),
  fails('the preflight does not allow a protocol header', ['mcp-protocol-version'], (s) => {
    s.inBrowser()
    s.challenge()
    s.http(
      'OPTIONS',
      API_METADATA,
      { headers: { 'access-control-request-method': 'GET', 'access-control-request-headers': 'mcp-protocol-version' } },
      { status: 204, headers: { 'access-control-allow-headers': 'content-type' } },
    )
    s.cause()
    s.get(API_METADATA, blocked)
  }),
  fails('a gateway and the API both allow the origin', ['Access-Control-Allow-Origin'], (s) => {
    s.inBrowser()
    s.redeem(
      s.signIn(),
      {},
      {
        response: {
          json: { access_token: s.random(), token_type: 'Bearer' },
          headers: { 'access-control-allow-origin': [APP, '*'] },
        },
      },
    )
    s.cause()
  }),
  fails('registration answers with a blank URI', ['client_uri'], (s) => {
    s.discover()
    s.register({}, { client_uri: '' })
    s.cause()
    s.challenge()
  }),
]
