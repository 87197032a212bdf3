import { readdirSync } from 'node:fs'
import type { Case } from './scene'

const folder = new URL('./cases/', import.meta.url)
const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.ts'))

/** Model-labelled captures, by file. */
export const CASE_FILES: [name: string, cases: Case[]][] = await Promise.all(
  files.sort().map(async (name) => [name, (await import(new URL(name, folder).href)).default]),
)
export const CASES = CASE_FILES.flatMap(([, cases]) => cases)
