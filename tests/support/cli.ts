import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { buildPath, packageRoot } from '../../src/main/platform/paths'

// `npm test` tests the build that ships. A bare `vitest` runs the source, so that no build is needed first.
export const CLI = process.env.HOPSCOPE_TEST_BUILT
  ? [buildPath('main', 'cli.js')]
  : ['--import', join(packageRoot, 'node_modules/tsx/dist/loader.mjs'), join(packageRoot, 'src/main/cli/index.ts')]

export function spawnCli(args, { env = {}, cwd = packageRoot } = {}) {
  // With no display, no test can open a real browser or download Electron.
  const child = spawn(process.execPath, [...CLI, ...args], {
    cwd,
    env: { ...process.env, DISPLAY: '', WAYLAND_DISPLAY: '', ...env },
  })
  const output = { stdout: '', stderr: '' }
  for (const stream of ['stdout', 'stderr']) {
    child[stream].setEncoding('utf8').on('data', (text) => {
      output[stream] += text
    })
  }
  const ended = once(child, 'close').then(([status]) => ({ status, ...output }))
  return { child, output, ended }
}

/** Resolves to `{ status, stdout, stderr }`. */
export function runCli(args, options = {}) {
  const { child, ended } = spawnCli(args, options)
  child.stdin.end(options.input)
  return ended
}

/** For a command that prints a line and stays up. */
export async function startCli(args, options) {
  const { child, output, ended } = spawnCli(args, options)
  const [firstLine] = await Promise.race([
    once(createInterface({ input: child.stdout }), 'line'),
    ended.then(({ stderr }) => Promise.reject(new Error(`hopscope ended early: ${stderr}`))),
  ])
  const stop = (signal = 'SIGTERM') => {
    child.kill(signal)
    return ended
  }
  return { firstLine, output, stop }
}
