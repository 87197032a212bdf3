import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { InputError } from '../../shared/errors'
import { parseUrl } from '../../shared/http/url'

export function hasDisplay(env = process.env, platform = process.platform): boolean {
  return platform === 'win32' || platform === 'darwin' || Boolean(env.DISPLAY || env.WAYLAND_DISPLAY)
}

/** Only http and https: any other scheme could start a program. */
export function webLink(url: string): string {
  const parsed = parseUrl(url)
  if (!parsed || !/^https?:$/.test(parsed.protocol)) throw new InputError('Only http and https links are opened.')
  return parsed.href
}

/** No shell takes part on any system, so nothing in the URL can be read as a command. */
export function browserCommand(url: string, platform = process.platform): [command: string, ...args: string[]] {
  if (platform === 'win32') return ['rundll32.exe', 'url.dll,FileProtocolHandler', webLink(url)]
  return [platform === 'darwin' ? 'open' : 'xdg-open', webLink(url)]
}

/** False when there is no browser to start. */
export async function openInBrowser(url: string): Promise<boolean> {
  const [command, ...args] = browserCommand(url)
  if (!hasDisplay()) return false
  const child = spawn(command, args, { stdio: 'ignore', detached: true })
  child.unref()
  return once(child, 'spawn').then(
    () => true,
    () => false,
  )
}
