import { Menu, type MenuItemConstructorOptions } from 'electron'
import type { MenuCommand } from '../../shared/api/traces'
import type { Engine } from '../server/engine'
import { desktop } from './system'

const AREAS = ['Run', 'Diagnose', 'Design', 'Learn', 'History'] as const

export function installMenu(engine: Engine, onError: (error: unknown) => void): void {
  const isMac = process.platform === 'darwin'
  const command = (label: string, key: string, name: MenuCommand): MenuItemConstructorOptions => ({
    label,
    accelerator: `CmdOrCtrl+${key}`,
    click: () => engine.services.workspace.emit({ type: 'command', command: name }),
  })
  const open = async () => {
    for (const path of await desktop.chooseFiles()) await engine.openFile(path)
  }

  Menu.setApplicationMenu(
    Menu.buildFromTemplate([
      ...(isMac ? [{ role: 'appMenu' } as const] : []),
      {
        label: 'File',
        submenu: [
          { label: 'Open…', accelerator: 'CmdOrCtrl+O', click: () => open().catch(onError) },
          command('Save', 'S', 'save'),
          { type: 'separator' },
          { role: isMac ? 'close' : 'quit' },
        ],
      },
      { role: 'editMenu' },
      {
        label: 'View',
        submenu: [
          command('Command Palette…', 'K', 'palette'),
          { type: 'separator' },
          ...AREAS.map((area, index) =>
            command(area, `${index + 1}`, `go.${area.toLowerCase() as Lowercase<typeof area>}`),
          ),
          { type: 'separator' },
          { role: 'resetZoom' },
          { role: 'zoomIn' },
          { role: 'zoomOut' },
          { role: 'togglefullscreen' },
        ],
      },
      { role: 'windowMenu' },
    ]),
  )
}
