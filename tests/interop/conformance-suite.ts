import { execFile } from 'node:child_process'
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { homedir, tmpdir } from 'node:os'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { CLI } from '../support/cli'

const run = promisify(execFile)
const VERSION = '0.2.0-alpha.12'
const cache = join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'hopscope-interop')
const home = join(cache, `conformance-${VERSION}`)
const windows = process.platform === 'win32'
const node = join(home, 'node_modules', 'node', 'bin', windows ? 'node.exe' : 'node')
const suite = join(home, 'node_modules', '@modelcontextprotocol', 'conformance', 'dist', 'index.js')

/** The suite needs a newer Node than the app does, so both live in a cache outside the repository. */
export async function installSuite() {
  if (existsSync(node)) return
  mkdirSync(cache, { recursive: true })
  const scratch = mkdtempSync(join(cache, 'download-'))
  try {
    const dependencies = { node: '24', '@modelcontextprotocol/conformance': VERSION }
    // The `node` package fetches its binary from the registry in an install script.
    writeFileSync(join(scratch, 'package.json'), JSON.stringify({ dependencies, allowScripts: { node: true } }))
    await run('npm', ['install', '--prefix', '.', '--ignore-scripts=false', '--no-audit', '--no-fund'], {
      cwd: scratch,
      shell: windows,
    })
    rmSync(home, { recursive: true, force: true })
    renameSync(scratch, home)
  } finally {
    rmSync(scratch, { recursive: true, force: true })
  }
}

export async function listScenarios() {
  const { stdout } = await run(node, [suite, 'list', '--client'])
  return stdout.match(/auth\/\S+/g) ?? []
}

/** The suite's own verdict and checks, and the report that `hopscope run` printed. */
export async function runScenario(name) {
  const results = mkdtempSync(join(tmpdir(), 'hopscope-results-'))
  const command = `"${process.execPath}" "${join(import.meta.dirname, 'conformance-adapter.js')}"`
  const env = { ...process.env, HOPSCOPE_COMMAND: JSON.stringify([process.execPath, ...CLI]) }
  const options = ['--command', command, '--scenario', name, '--timeout', '100000', '--output-dir', results]
  try {
    const { code = 0, stderr } = await run(node, [suite, 'client', ...options], { env }).catch((error) => error)
    const read = (file) => {
      const path = readdirSync(results, { recursive: true }).find((found) => found.endsWith(file))
      if (!path) throw new Error(stderr)
      return JSON.parse(readFileSync(join(results, path), 'utf8') || 'null')
    }
    return { passed: code === 0, log: stderr, checks: read('checks.json'), report: read('stdout.txt') }
  } finally {
    rmSync(results, { recursive: true, force: true })
  }
}
