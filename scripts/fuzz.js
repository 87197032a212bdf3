// Runs each property test file again and again with new seeds. Usage: fuzz.js [seconds for each file] [name filter]
import { randomInt } from 'node:crypto'
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { attempt, install, root } from './setup.js'

const RUNS_PER_SEED = 5000
const [seconds = '120', filter = ''] = process.argv.slice(2)

install()
const files = readdirSync(join(root, 'tests'), { recursive: true })
  .filter((name) => name.endsWith('.property.test.ts') && name.includes(filter))
  .map((name) => join('tests', name))

for (const file of files) {
  const end = Date.now() + Number(seconds) * 1000
  let seeds = 0
  let passed = true
  while (passed && Date.now() < end) {
    const env = {
      ...process.env,
      FUZZ_SEED: String(randomInt(2 ** 31)),
      FUZZ_RUNS: process.env.FUZZ_RUNS ?? RUNS_PER_SEED,
    }
    const args = ['node_modules/vitest/vitest.mjs', 'run', '--testTimeout=0', file]
    passed = attempt(process.execPath, args, { env, stdio: 'ignore' })
    if (!passed)
      console.log(`FAILED. To see it: FUZZ_SEED=${env.FUZZ_SEED} FUZZ_RUNS=${env.FUZZ_RUNS} npx vitest run ${file}`)
    seeds++
  }
  if (passed) console.log(`${file}: nothing found with ${seeds} seeds`)
  else process.exitCode = 1
}
