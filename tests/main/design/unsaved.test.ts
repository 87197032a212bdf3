import { randomUUID } from 'node:crypto'
import { copyFileSync, existsSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { forgetUnsaved, keepUnsaved, listUnsaved } from '../../../src/main/design/unsaved'

test('unsaved work is kept until it is forgotten, beside files that are old, newer or damaged', async () => {
  expect(await listUnsaved()).toEqual([])
  const id = randomUUID()
  await keepUnsaved({ id, name: 'new.yaml', text: 'first' })
  await keepUnsaved({ id, name: 'new.yaml', text: 'half typed: [' })
  const place = (name) => join(process.env.HOPSCOPE_HOME, 'designs', name)
  copyFileSync('tests/fixtures/formats/unsaved-design-v1.json', place('0b0f6c1e-5d0c-4a55-9d53-3f6a1c2b7e10.json'))
  writeFileSync(place('damaged.json'), '{"version":1,')
  writeFileSync(place('newer.json'), '{"version":2}')

  const texts = async () => (await listUnsaved()).map(({ text }) => text).sort()
  expect(await texts()).toEqual(['half typed: [', 'version: 1\nname: Acme\n'])
  await forgetUnsaved(id)
  expect(await texts()).toEqual(['version: 1\nname: Acme\n'])
  expect(existsSync(place('newer.json'))).toBe(true)
})
