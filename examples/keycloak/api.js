// Realm b's API. It names its server by RFC 9728 and serves only that server's tokens for it.
import { createServer } from 'node:http'
import { createRemoteJWKSet, jwtVerify } from 'jose'

const [resource = 'http://127.0.0.1:9090/albums', issuer = 'http://127.0.0.1:8080/realms/b'] = process.argv.slice(2)
const { origin, hostname, port, pathname } = new URL(resource)
const metadataPath = `/.well-known/oauth-protected-resource${pathname}`
const keys = createRemoteJWKSet(new URL(`${issuer}/protocol/openid-connect/certs`))

createServer(async (request, response) => {
  const send = (status, body, headers) =>
    response.writeHead(status, { 'content-type': 'application/json', ...headers }).end(JSON.stringify(body))
  const refuse = (status, error) => {
    const challenge = `Bearer resource_metadata="${origin}${metadataPath}"${error ? `, error="${error}"` : ''}`
    send(status, { error }, { 'www-authenticate': challenge })
  }

  if (request.url === metadataPath) return send(200, { resource, authorization_servers: [issuer] })
  const token = /^Bearer (\S+)$/.exec(request.headers.authorization ?? '')?.[1]
  if (!token) return refuse(401)
  const verified = await jwtVerify(token, keys, { issuer, audience: resource }).catch(() => undefined)
  if (!verified) return refuse(401, 'invalid_token')
  const { preferred_username: user, scope = '', department, email } = verified.payload
  if (!scope.split(' ').includes('albums.read')) return refuse(403, 'insufficient_scope')
  send(200, { user, scope, department, email })
}).listen(Number(port), hostname, () => console.log(`Serving ${resource}`))
