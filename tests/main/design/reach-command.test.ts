import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { runCli } from '../../support/cli'

const FIXTURE = 'tests/fixtures/formats/federation-v1.yaml'
const scratch = (name) => join(process.env.HOPSCOPE_HOME, name)

function variant(name, from, to) {
  writeFileSync(scratch(name), readFileSync(FIXTURE, 'utf8').replace(from, to))
  return scratch(name)
}

test('--verify --json gives each route’s prediction and what was observed', async () => {
  const { status, stdout } = await runCli(['reach', FIXTURE, '--verify', '--json'])
  const { routes } = JSON.parse(stdout)
  expect(new Set(routes.map(({ predicted, observed }) => `${predicted} ${observed}`))).toEqual(
    new Set(['allowed allowed', 'denied denied']),
  )
  expect(routes[2]).toMatchObject({ user: 'ada', api: 'prints', through: ['gateway'], observedSubject: 'customer-17' })
  expect(status).toBe(0)
})

test('a broken expectation makes it exit 1, and names the route', async () => {
  const { status, stdout } = await runCli(['reach', variant('leak.yaml', 'scopes: [photos]', 'scopes: [payroll.read]')])
  expect(stdout).toMatch(/✕ Contractors never reach payroll.*carl \(acme\) with portal reaches it/)
  expect(status).toBe(1)
})

test('it writes the report and the realms, and shows a compromise', async () => {
  const args = ['--report', scratch('out.md'), '--keycloak', scratch('realms'), '--compromised', 'b']
  const { status, stdout } = await runCli(['reach', 'three-domains', ...args])
  expect(readFileSync(scratch('out.md'), 'utf8')).toContain('sequenceDiagram')
  expect(JSON.parse(readFileSync(scratch('realms/b-realm.json'), 'utf8')).realm).toBe('b')
  expect(stdout).toContain('b → c → prints')
  expect(status).toBe(0)
})

test.each([
  [
    () => [variant('bad.yaml', 'to: shop', 'to: shoop')],
    /bad\.yaml, line \d+: trusts\[1\]\.to: there is no domain "shoop"/,
  ],
  [() => ['no-such-scenario'], /not a scenario or a file/],
  [() => [FIXTURE, '--report', scratch('out.pdf')], /\.html or \.md/],
])('bad input exits 2 with its cause (%#)', async (args, message) => {
  expect(await runCli(['reach', ...args(), '--json'])).toEqual({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(message),
  })
})
