import { cpSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { labJwks } from '../../../src/main/lab/stored-keys'

const SAMPLE = 'tests/fixtures/formats/lab-keys-v1'

test('a key stored in version 1 is still the one published, without its private half', async () => {
  cpSync(SAMPLE, join(process.env.HOPSCOPE_HOME, 'lab-keys'), { recursive: true })
  const { issuer, key } = JSON.parse(readFileSync(join(SAMPLE, readdirSync(SAMPLE)[0]), 'utf8'))
  const [published] = (await labJwks(issuer)).keys
  expect(published).toMatchObject({ x: key.x, y: key.y })
  expect(published).not.toHaveProperty('d')
})
