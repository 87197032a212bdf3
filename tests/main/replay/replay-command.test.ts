import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { runCli } from '../../support/cli'
import { captureFailure, SECRET } from './failure'

const inHome = (name) => join(process.env.HOPSCOPE_HOME, name)
const outcomeOf = ({ status, stdout }) => [status, JSON.parse(stdout).outcome]

test('sends nothing until the hosts are confirmed, then fails as the capture did, and --fix cures it', async () => {
  const { file, api, server } = await captureFailure()
  const seen = server.seen.length + api.seen.length
  const unconfirmed = await runCli(['replay', file, '--confirm', `127.0.0.1:${api.port}`])
  expect(unconfirmed).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(`add: --confirm 127.0.0.1:${server.port}\n`),
  })
  expect(server.seen.length + api.seen.length).toBe(seen)

  expect(outcomeOf(await runCli(['replay', file, '--confirm', '127.0.0.1', '--json']))).toEqual([1, 'failed'])
  const fixed = await runCli(['replay', file, '--confirm', '127.0.0.1', '--json', '--fix'])
  expect(outcomeOf(fixed)).toEqual([0, 'succeeded'])
  expect(fixed.stdout + fixed.stderr).not.toContain(SECRET)
  const challenges = server.requestsTo('/authorize').map(({ params }) => params.get('code_challenge'))
  expect(new Set(challenges).size).toBe(3)
})

test('asks for what a masked file lacks, and writes a flow that runs', async () => {
  const { file } = await captureFailure({ masked: true })
  const missing = await runCli(['replay', file, '--confirm', '127.0.0.1'])
  expect(missing).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/REPLAY_127_0_0_1_\d+_SECRET: The client secret/),
  })

  const written = await runCli([
    'replay',
    file,
    '--fix',
    '--login',
    'auto',
    '--out-flow',
    inHome('flow.yaml'),
    '--json',
  ])
  const [{ name }] = JSON.parse(written.stdout).variables
  expect(readFileSync(inHome('flow.yaml'), 'utf8')).toContain(`secret: \${${name}}`)
  expect(outcomeOf(await runCli(['run', inHome('flow.yaml'), '--json'], { env: { [name]: SECRET } }))).toEqual([
    0,
    'succeeded',
  ])
})

test('writes a captured secret only with --reveal', async () => {
  const { file } = await captureFailure()
  for (const flags of [[], ['--reveal']]) {
    await runCli(['replay', file, '--out-flow', inHome('revealed.yaml'), ...flags])
    expect(readFileSync(inHome('revealed.yaml'), 'utf8').includes(SECRET)).toBe(flags.length > 0)
  }
})

test('boots the lab again for a saved lab run', async () => {
  const saved = inHome('lab.hopscope')
  await runCli(['run', 'two-domains', '--fault', 'exchange-targets-api', '--out', saved])
  expect(outcomeOf(await runCli(['replay', saved, '--json']))).toEqual([1, 'failed'])
  expect(JSON.parse((await runCli(['replay', saved, '--json', '--fix'])).stdout).outcome).toBe('succeeded')
})
