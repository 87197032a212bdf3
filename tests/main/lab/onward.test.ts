import { afterAll, expect, test } from 'vitest'
import { closeLabs } from '../../../src/main/lab/run-in-lab'
import { federationSchema } from '../../../src/shared/federation/schema'
import { A, ALBUMS, B, FILES, NOTES, visit } from './support'

afterAll(closeLabs)

/** The notes call the files, in their own domain, and the albums, in another. */
function callOnward({ albums, b, trust }, query = '') {
  const apis = [
    { id: 'notes', resource: NOTES, scopes: ['read'], calls: ['files', 'albums'] },
    { id: 'files', resource: FILES, scopes: ['read'], tokenFormat: 'encrypted' },
  ]
  const federation = federationSchema.parse({
    version: 1,
    domains: [
      { id: 'a', server: { issuer: A }, apis, clients: [{ id: 'app', clientCredentials: true }] },
      { id: 'b', server: { issuer: B, ...b }, apis: [{ id: 'albums', resource: ALBUMS, scopes: ['read'], ...albums }] },
    ],
    trusts: [{ from: 'a', to: 'b', ...trust }],
  })
  return visit(federation, async (v) => v.call(await v.accessToken(), { url: NOTES + query }))
}

const brokered = { actingClient: 'authorization-server' }

test.each([
  { albums: { tokenFormat: 'opaque', discovery: 'none' } },
  { albums: { binding: 'dpop', dpopNonce: true }, b: { dpopNonce: true } },
  { albums: { binding: 'mtls' } },
  { albums: { binding: 'dpop' }, trust: brokered },
  { albums: { binding: 'mtls' }, trust: brokered },
])('an API calls onward with %j', async (settings) => {
  const { status, json } = await callOnward(settings)
  const served = (api) => ({ api, status: 200, body: { sub: 'app', act: { sub: 'notes' } } })
  expect([status, json.onward]).toMatchObject([200, [served('files'), served('albums')]])
})

test('an API says which onward call was refused, and why', async () => {
  const { status, json } = await callOnward({ trust: { clients: ['app'] } })
  expect([status, json.onward]).toMatchObject([
    502,
    [{ status: 200 }, { error: expect.stringContaining('may exchange') }],
  ])
})

test('an API follows only the path that it is given', async () => {
  expect((await callOnward({}, '?calls=albums')).json.onward).toMatchObject([{ api: 'albums' }])
})
