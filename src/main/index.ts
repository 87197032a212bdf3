import { resolve } from 'node:path'
import { app, BrowserWindow, dialog } from 'electron'
import { messageOf } from '../shared/errors'
import { installMenu } from './desktop/menu'
import { desktop, systemVault } from './desktop/system'
import { lockDown, openWindow } from './desktop/window'
import { type Engine, startEngine } from './server/engine'

/** Run from source, Electron's first argument is the app's own folder. */
function fileArgument(argv: string[], folder: string): string | undefined {
  const file = argv.filter((argument) => !argument.startsWith('-'))[app.isPackaged ? 1 : 2]
  return file && resolve(folder, file)
}

function showError(error: unknown): void {
  dialog.showErrorBox('Hopscope', messageOf(error))
}

async function boot(): Promise<Engine> {
  await app.whenReady()
  const engine = await startEngine({ desktop, vault: await systemVault() })
  lockDown(new URL(engine.url).origin)
  installMenu(engine, showError)
  app.once('will-quit', (event) => {
    event.preventDefault()
    engine.close().finally(() => app.exit())
  })
  return engine
}

function start(): void {
  app.enableSandbox()
  const booting = boot()
  const show = async (file?: string) => {
    const engine = await booting
    const window = BrowserWindow.getAllWindows()[0] ?? openWindow(engine.url)
    if (window.isMinimized()) window.restore()
    window.focus()
    if (file) await engine.openFile(file).catch(showError)
  }
  const showOrExit = (file?: string) =>
    show(file).catch((error) => {
      showError(error)
      app.exit(1)
    })

  // macOS sends this, in place of an argument, and may do so before the app is ready.
  app.on('open-file', (event, path) => {
    event.preventDefault()
    showOrExit(path)
  })
  app.on('second-instance', (_event, _argv, _folder, data) => showOrExit((data as { file?: string } | null)?.file))
  app.on('activate', () => showOrExit())
  app.on('window-all-closed', () => process.platform !== 'darwin' && app.quit())
  showOrExit(firstFile)
}

const firstFile = fileArgument(process.argv, process.cwd())
// The file goes along as data, because Chromium may reorder a second instance's arguments.
if (app.requestSingleInstanceLock({ file: firstFile })) start()
else app.quit()
