// Runs the benchmarks one after another, against the build. Usage: bench.js [name filter]
import { readdirSync } from 'node:fs'
import { availableParallelism, cpus } from 'node:os'
import { join } from 'node:path'
import { requireBrowser } from './browser.js'
import { attempt, build, install, root } from './setup.js'

install()
build()
const env = { ...process.env, HOPSCOPE_BROWSER: await requireBrowser(), HOPSCOPE_TEST_BUILT: '1' }
console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0]?.model}`)

for (const name of readdirSync(join(root, 'tests', 'bench'))) {
  if (!name.endsWith('.bench.ts') || !name.includes(process.argv[2] ?? '')) continue
  console.log(`\n${name}`)
  if (!attempt(process.execPath, ['--import', 'tsx', join('tests', 'bench', name)], { env, stdio: 'inherit' }))
    process.exitCode = 1
}
