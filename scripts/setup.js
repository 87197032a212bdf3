// What `npm start` and `npm test` do first, so that each works in a fresh clone. It needs no installed package.
import { spawnSync } from 'node:child_process'
import { existsSync, readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const root = fileURLToPath(new URL('..', import.meta.url))

/** Set-up writes to standard error, which keeps `npm start -- run … --json` clean. */
export function attempt(command, args, options = {}) {
  return spawnSync(command, args, { cwd: root, stdio: ['inherit', 2, 2], ...options }).status === 0
}

function require(succeeded, step) {
  if (succeeded) return
  console.error(`Could not ${step}. The reason is above.`)
  process.exit(1)
}

function changedAt(path) {
  const full = join(root, path)
  if (!existsSync(full)) return 0
  const inside = statSync(full).isDirectory() ? readdirSync(full, { recursive: true }) : []
  return Math.max(...['', ...inside].map((name) => statSync(join(full, name)).mtimeMs))
}

export function install() {
  if (changedAt('node_modules/.package-lock.json') >= changedAt('package-lock.json')) return
  console.error('Installing dependencies…')
  // On Windows npm is a .cmd file, which only a shell can start.
  const shell = process.platform === 'win32'
  require(attempt('npm', ['ci', '--include=dev', '--ignore-scripts', '--loglevel=error'], {
    shell,
  }), 'install the dependencies')
}

export function build() {
  const builtAt = Math.min(
    ...['main/cli.js', 'renderer/index.html', 'viewer/viewer.js'].map((file) => changedAt(`out/${file}`)),
  )
  if (builtAt >= Math.max(...['src', 'package.json', 'package-lock.json', 'electron.vite.config.ts'].map(changedAt)))
    return
  console.error('Building…')
  require(attempt(process.execPath, ['scripts/build.js']), 'build Hopscope')
}
