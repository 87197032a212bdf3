import { AS, fails, page, query, redirect } from '../../scene'

const notFound = page(404, 'Not found')

export default [
  fails('the API sends a script to a login page in place of a 401', ['302', '401'], (s) => {
    const login = `${AS}/authorize?${query({ response_type: 'code', client_id: 'gateway', redirect_uri: 'https://api.acme.example/oauth2/callback', state: 'Pw82kd71Ma' })}`
    s.call(undefined, redirect(login))
    s.cause()
    s.get(login, page(200, 'Sign in'), { accept: 'application/json, text/event-stream' })
    s.call(undefined, redirect(login))
  }),
  fails("the resource's host serves another issuer's metadata", [AS, 'https://api.acme.example'], (s) => {
    s.challenge('Bearer')
    s.get('https://api.acme.example/.well-known/oauth-protected-resource', notFound)
    s.serverMetadata({}, AS, 'https://api.acme.example/.well-known/oauth-authorization-server')
    s.cause()
    s.challenge('Bearer')
  }),
  fails('the challenge gives a relative metadata URL', ['/.well-known/oauth-protected-resource'], (s) => {
    s.challenge('Bearer resource_metadata="/.well-known/oauth-protected-resource"')
    s.cause()
    s.get('https://api.acme.example/.well-known/oauth-authorization-server', notFound)
  }),
  fails('the metadata names the issuer by its inside address', ['http://id.acme.example:8080', AS], (s) => {
    s.discover({}, { issuer: 'http://id.acme.example:8080' })
    s.cause()
    s.challenge()
  }),
  fails('the resource names the wrong realm', [`${AS}/realms/prod`], (s) => {
    s.challenge()
    s.resourceMetadata({ authorization_servers: [`${AS}/realms/prod`] })
    s.cause()
    for (const path of [
      '/.well-known/oauth-authorization-server/realms/prod',
      '/.well-known/openid-configuration/realms/prod',
      '/realms/prod/.well-known/openid-configuration',
    ]) {
      s.get(AS + path, { status: 404, json: { error: 'Realm does not exist' } })
    }
  }),
  fails('the resource advertises a scope that its server lacks', ['mcp:tools'], (s) => {
    s.challenge()
    s.resourceMetadata({ scopes_supported: ['mcp:tools'] })
    s.cause()
    s.serverMetadata({ scopes_supported: ['openid', 'read'] })
    s.signIn({ scope: 'mcp:tools' }, { answer: { error: 'invalid_scope' } })
  }),
]
