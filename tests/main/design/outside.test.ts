import { once } from 'node:events'
import { createServer } from 'node:http'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { describeServer } from '../../../src/main/design/describe-server'
import { flowOfRoute } from '../../../src/main/design/route-flow'
import { startLab } from '../../../src/main/lab/lab'
import { closeLabs, runInLab } from '../../../src/main/lab/run-in-lab'
import { Directory } from '../../../src/shared/federation/directory'
import { outsideContacts } from '../../../src/shared/federation/outside'
import { observeRoute } from '../../../src/shared/federation/reach/observe'
import { variablesOf } from '../../../src/shared/flow/variables'
import { GRANT_TYPE } from '../../../src/shared/oauth'
import { Recorder } from '../../../src/shared/trace/recorder'
import { api, domain, federationOf, home, routesIn } from '../../support/federations'

let origin
const server = createServer((request, response) => {
  const documents = {
    '/good/.well-known/openid-configuration': {
      issuer: `${origin}/good`,
      jwks_uri: `${origin}/keys`,
      grant_types_supported: [GRANT_TYPE.jwtBearer],
    },
    '/.well-known/oauth-authorization-server/liar': { issuer: `${origin}/good` },
  }
  response.writeHead(documents[request.url] ? 200 : 404).end(JSON.stringify(documents[request.url] ?? null))
})
beforeAll(async () => {
  await once(server.listen(0, '127.0.0.1'), 'listening')
  origin = `http://127.0.0.1:${server.address().port}`
})
afterAll(() => server.close())

test.each(['/good', '/good/.well-known/openid-configuration'])(
  'an outside server is filled in from %s',
  async (path) => {
    expect(await describeServer(origin + path)).toEqual({
      issuer: `${origin}/good`,
      jwksUri: `${origin}/keys`,
      notes: [expect.stringContaining('does not advertise token exchange')],
    })
  },
)

test('metadata that is missing, or for another issuer, is refused in words', async () => {
  await expect(describeServer(`${origin}/liar`)).rejects.toThrow(/calls itself/)
  await expect(describeServer(`${origin}/none`)).rejects.toThrow(/No server metadata/)
  await expect(describeServer('not a URL')).rejects.toThrow(/https URL/)
})

test('an outside server gets only the credentials listed for it, and only they can read a variable', async () => {
  const client = (secret) => ({ id: 'app', auth: 'client_secret_post', secret })
  const outside = (id, fields) =>
    domain(id, { server: { issuer: `https://as.${id}.example`, external: true }, ...fields })
  const federation = federationOf({
    domains: [
      home({ clients: [client('at-home')] }),
      outside('b', { clients: [client('${AT_B}')] }),
      outside('c', { apis: [api('c', { scopes: ['${HOME}'] })] }),
    ],
    trusts: [
      { from: 'a', to: 'b' },
      { from: 'b', to: 'c' },
    ],
  })
  const flow = await flowOfRoute(new Directory(federation), routesIn(federation).at(-1))
  expect(Object.values(flow.clients)).toEqual([{ id: 'app' }, client('${AT_B}'), { id: 'app' }])
  expect(variablesOf(flow)).toEqual(['AT_B'])
  expect(outsideContacts(federation)).toEqual({
    hosts: ['as.b.example', 'api.b.example', 'as.c.example', 'api.c.example'],
    variables: ['AT_B'],
  })
})

test('a route that begins at an outside server runs into the lab, as predicted', async () => {
  const client = (secret) => ({
    id: 'job',
    auth: 'client_secret_post',
    secret,
    clientCredentials: true,
    scopes: ['read'],
  })
  const trusts = [{ from: 'x', to: 'b', subject: { template: '{sub}@x' } }]
  // A second lab, on plain loopback URLs, plays the real server.
  const theirs = [
    domain('x', { apis: [], clients: [client('s3cret')] }),
    domain('b', { server: { issuer: 'https://as.b.example', external: true } }),
  ]
  const real = await startLab(federationOf({ domains: theirs, trusts }), { naming: 'loopback', plainHttp: true })
  onTestFinished(() => real.close().then(closeLabs))

  const { issuer, jwksUri } = await describeServer(real.servers[0].issuer)
  const outside = { id: 'x', server: { issuer, jwksUri, external: true }, clients: [client('${JOB_SECRET}')] }
  const federation = federationOf({ domains: [outside, domain('b')], trusts })
  const [route] = routesIn(federation)
  const recorder = new Recorder({ origin: 'run' })
  await runInLab(
    { federation, flow: await flowOfRoute(new Directory(federation), route) },
    { recorder, env: { JOB_SECRET: 's3cret' } },
  )
  expect(observeRoute(route, 'https://api.b.example/api-b', recorder.trace)).toMatchObject({
    observedSubject: 'job@x',
    differences: [],
  })
})
