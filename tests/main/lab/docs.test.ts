import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { FAULTS } from '../../../src/main/lab/faults/catalogue'
import { scenarioIds } from '../../../src/main/lab/scenarios'
import {
  API_WEAKNESSES,
  apiOptions,
  SERVER_WEAKNESSES,
  serverOptions,
} from '../../../src/shared/federation/lab-options'

const page = readFileSync(new URL('../../../docs/lab.md', import.meta.url), 'utf8')

test('the page names every scenario, option and weakness', async () => {
  const names = [
    ...(await scenarioIds()),
    ...Object.keys({ ...serverOptions, ...apiOptions }),
    ...SERVER_WEAKNESSES,
    ...API_WEAKNESSES,
  ]
  expect(names.filter((name) => !page.includes(`\`${name}\``))).toEqual([])
})

test('the page gives real faults as the examples of each group', () => {
  for (const group of new Set(FAULTS.map((fault) => fault.group))) {
    const row = page
      .split('## Faults')[1]
      .split('\n')
      .find((line) => line.startsWith(`| ${group} `))
    const ids = FAULTS.filter((fault) => fault.group === group).map(({ id }) => id)
    expect(ids, group).toEqual(expect.arrayContaining(row.match(/(?<=`)[\w-]+(?=`)/g)))
  }
})
