import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { runCli } from '../../support/cli'
import { startWorld } from '../client/world'

const folder = mkdtempSync(join(process.env.HOPSCOPE_HOME, 'destinations-'))
const [flow, out] = ['flow.yaml', 'run.har'].map((name) => join(folder, name))

async function writeFlow() {
  const { api } = await startWorld()
  const text = JSON.stringify({ request: { url: api.url }, grant: 'client_credentials', timeout: 60 })
  writeFileSync(flow, text)
  return { api, text }
}

test.each([
  ['the flow itself', ['--out', flow], 'would be lost'],
  ['the flow, spelt another way', ['--junit', `${folder}/./flow.yaml`], 'would be lost'],
  ['one file for two outputs', ['--out', out, '--junit', out], 'two outputs'],
  ['a missing folder', ['--out', join(folder, 'none', 'run.hopscope')], 'no such file or folder'],
])('refuses %s as an output, before it sends anything', async (_, flags, message) => {
  const { api, text } = await writeFlow()
  const { status, stderr } = await runCli(['run', flow, ...flags])
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)])
  expect([api.seen, readFileSync(flow, 'utf8')]).toEqual([[], text])
})

test('`--out` with a .har name writes a masked HAR', async () => {
  await writeFlow()
  expect((await runCli(['run', flow, '--out', out])).status).toBe(0)
  const { request } = JSON.parse(readFileSync(out, 'utf8')).log.entries.at(-1)
  expect(request.headers).toContainEqual({ name: 'Authorization', value: expect.stringMatching(/^Bearer masked-/) })
})
