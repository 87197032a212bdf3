// Usage: test.js PROJECT... [vitest arguments]
import { requireBrowser } from './browser.js'
import { attempt, build, install } from './setup.js'

install()
build()
const env = { ...process.env, HOPSCOPE_BROWSER: await requireBrowser(), HOPSCOPE_TEST_BUILT: '1' }
const args = process.argv.slice(2).map((arg) => (['core', 'e2e', 'interop'].includes(arg) ? `--project=${arg}` : arg))
const passed = attempt(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', ...args], { env, stdio: 'inherit' })
process.exitCode = passed ? 0 : 1
