import { execFile } from 'node:child_process'
import { once } from 'node:events'
import { readdir, stat, writeFile } from 'node:fs/promises'
import { connect, createServer } from 'node:net'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { afterAll, describe, expect, test } from 'vitest'
import { startLab } from '../../../src/main/lab/lab'
import { closeLabs, runInLab, withLab } from '../../../src/main/lab/run-in-lab'
import { loadScenario } from '../../../src/main/lab/scenarios'
import { labJwks } from '../../../src/main/lab/stored-keys'
import { dataFolder, packageRoot } from '../../../src/main/platform/paths'
import { InputError } from '../../../src/shared/errors'
import { federationSchema } from '../../../src/shared/federation/schema'
import { GRANT_TYPE } from '../../../src/shared/oauth'
import { Recorder } from '../../../src/shared/trace/recorder'
import { A, ALBUMS, B, federationWith, runScenario, Visitor, visit } from './support'

afterAll(closeLabs)

const outline = ({ hops }) =>
  hops.map(({ sender, request, response }) => {
    const { host, pathname } = new URL(request.url)
    return `${sender} ${request.method} ${host}/${pathname.split('/')[1]} ${response?.status}`
  })

describe('runs', () => {
  test('show the same hops, one after another or all at once', async () => {
    const alone = [outline(await runScenario('two-domains')), outline(await runScenario('rs-as-client'))]
    const together = await Promise.all(
      [...Array(3)].flatMap(() => [runScenario('two-domains'), runScenario('rs-as-client')]),
    )
    expect(together.map(outline)).toEqual([...alone, ...alone, ...alone])
  })

  test('put a request between servers after the hop that caused it', async () => {
    expect(outline(await runScenario('two-domains')).slice(-4)).toEqual([
      'client POST as.b.example/token 200',
      `${B} GET as.a.example/jwks 200`,
      'client GET api.b.example/albums 200',
      `${ALBUMS} GET as.b.example/jwks 200`,
    ])
  })

  test('leave no hop unfinished when cancelled while a server is calling another', async () => {
    const recorder = new Recorder({ origin: 'run' })
    const cancel = new AbortController()
    recorder.subscribe(({ hops }) => hops.at(-1)?.sender === B && cancel.abort())
    await runInLab(await loadScenario('two-domains'), { recorder, signal: cancel.signal })
    expect(recorder.trace.context.stop.reason).toBe('cancelled')
    expect(recorder.trace.hops.filter((hop) => hop.pending)).toEqual([])
  })

  test('cannot reach a host outside the lab', async () => {
    const elsewhere = ({ federation, flow }) => ({
      federation,
      flow: { ...flow, request: { url: 'http://127.0.0.1:9/' } },
    })
    const { hops } = await runScenario('two-domains', [], elsewhere)
    expect(hops).toMatchObject([{ error: { kind: 'dns', message: expect.stringContaining('in the lab') } }])
  })

  test('leave no port open, even if the work throws', async () => {
    let ports = []
    const failing = withLab(
      await loadScenario('two-domains'),
      { recorder: new Recorder({ origin: 'run' }) },
      async (_, { lab }) => {
        ports = Object.values(lab.hosts).map(({ port }) => port)
        throw new Error('given up')
      },
    )
    await expect(failing).rejects.toThrow('given up')
    expect(ports).toHaveLength(3)
    for (const port of ports) await expect(once(connect(port, '127.0.0.1'), 'connect')).rejects.toThrow('ECONNREFUSED')
  })

  test('hold no process up once they are over, and print nothing', async ({ signal }) => {
    const script = `const { runScenario } = await import('./tests/main/lab/support.ts'); await runScenario('dpop')`
    const args = ['--import', 'tsx', '--input-type=module', '--eval', script]
    expect(await promisify(execFile)(process.execPath, args, { cwd: packageRoot, signal })).toEqual({
      stdout: '',
      stderr: '',
    })
  })

  test('start a new thread once the last has gone', async () => {
    const lab = await startLab(federationWith())
    await closeLabs()
    await expect(lab.sign('a', {}, {})).rejects.toThrow('closed')
    await lab.close()
    expect((await runScenario('private-key-jwt')).context.stop).toBeUndefined()
  })
})

test('a client authenticates at each server as that domain lists it', async () => {
  const listedAtB = ({ federation, flow }) => {
    federation.domains[1].clients.push({
      ...federation.domains[0].clients[0],
      auth: 'client_secret_post',
      secret: 'agreed${PATH}',
    })
    return { federation, flow }
  }
  const { hops, context } = await runScenario('two-domains', [], listedAtB)
  const bodyAt = (issuer) => hops.find(({ request }) => request.url === `${issuer}/token`).request.body
  expect([bodyAt(A), bodyAt(B)]).toEqual([
    expect.stringContaining('client_assertion='),
    expect.stringContaining('client_secret=agreed%24%7BPATH%7D'),
  ])
  expect(context.stop).toBeUndefined()
  expect(context.domainNames).toEqual({ [A]: 'Trust domain A', [B]: 'Trust domain B' })
})

describe('a lab does not start', () => {
  test.each([
    [{ a: { clientDocuments: [{ url: 'https://app.example/c.json', client: 'z' }] } }, 'there is no such client'],
    [{ a: { clientDocuments: [{ url: 'app.example', client: 'app' }] } }, 'not an http or https URL'],
    [{ a: { startupTokens: [{ variable: 'T', type: 'id-token', client: 'app', user: 'z' }] } }, 'has no user `z`'],
  ])('with %j', async (settings, message) => {
    const starting = (async () => startLab(federationWith(settings)))()
    await expect(starting).rejects.toThrow(InputError)
    await expect(starting).rejects.toThrow(message)
  })

  test('on a port that is taken', async () => {
    const taken = createServer().listen(0, '127.0.0.1')
    await once(taken, 'listening')
    const { port } = taken.address()
    const starting = startLab(federationWith(), { naming: 'loopback', firstPort: port })
    await expect(starting.finally(() => taken.close())).rejects.toThrow(`port ${port}: it is in use`)
  })
})

describe('lasting keys', () => {
  test('are those that were exported, and only their owner can read them', async () => {
    const [exported, again] = await Promise.all([labJwks(A), labJwks(A)])
    expect(again).toEqual(exported)
    expect(exported.keys[0]).not.toHaveProperty('d')
    const served = (options) => visit(federationWith(), async (v) => (await v.send('GET', `${A}/jwks`)).json, options)
    expect(await served({ lastingKeys: true })).toEqual(exported)
    expect(await served()).not.toEqual(exported)
    const folder = join(dataFolder(), 'lab-keys')
    for (const name of await readdir(folder)) expect((await stat(join(folder, name))).mode & 0o077).toBe(0)
  })

  test('are never replaced silently when their file is damaged', async () => {
    const folder = join(dataFolder(), 'lab-keys')
    const before = await readdir(folder).catch(() => [])
    await labJwks('https://as.damaged.example')
    await writeFile(
      join(
        folder,
        (await readdir(folder)).find((name) => !before.includes(name)),
      ),
      '{"version":1',
    )
    await expect(labJwks('https://as.damaged.example')).rejects.toThrow('Delete it')
  })
})

test('an external domain is trusted through its metadata', async () => {
  const outside = new Visitor(await startLab(federationWith(), { naming: 'loopback', plainHttp: true }))
  const issuer = outside.lab.origins[A]
  const federation = federationSchema.parse({
    version: 1,
    domains: [
      { id: 'real', server: { issuer, external: true }, clients: [{ id: 'app' }] },
      { id: 'b', server: { issuer: B }, apis: [{ id: 'albums', resource: ALBUMS, scopes: ['read'] }] },
    ],
    trusts: [{ from: 'real', to: 'b' }],
  })
  try {
    await visit(federation, async (v) => {
      expect((await v.redeem(await outside.forge('grant', { iss: issuer }, {}, 'c'))).json.error).toBe('invalid_grant')
      const { access_token } = (await v.redeem(await outside.forge('grant', { iss: issuer }))).json
      expect((await v.call(access_token, { url: ALBUMS })).json.sub).toBe('ada')
      const fetched = v.recorder.trace.hops.filter(({ sender }) => sender === B).map(({ request }) => request.url)
      expect([...new Set(fetched)]).toEqual([`${issuer}/.well-known/oauth-authorization-server`, `${issuer}/jwks`])

      await outside.lab.close()
      const stranger = await v.forge('grant', { iss: issuer }, {}, 'b')
      const { json } = await v.post(B, '/token', { grant_type: GRANT_TYPE.jwtBearer, assertion: stranger })
      expect(json.error_description).toContain('could not be fetched')
    })
  } finally {
    await outside.lab.close()
  }
})
