import { readFileSync } from 'node:fs'
import { expect, it } from 'vitest'
import { CHECKS_PAGE, checksPage } from '../../scripts/checks-table'

// A formatter may pad the tables and wrap the lines.
const withoutLayout = (text: string) => text.replace(/\s+/g, ' ').replace(/-{3,}/g, '---')

it('docs/checks.md is current; if not, run `npx tsx scripts/checks-table.ts`', () => {
  expect(withoutLayout(readFileSync(CHECKS_PAGE, 'utf8'))).toBe(withoutLayout(checksPage()))
})
