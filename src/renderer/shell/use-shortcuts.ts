import { useEffect } from 'react'
import { findCommand, runCommand } from '../state/commands'

/** Text fields keep their own undo, selection and clipboard keys. */
const EDITING_KEYS = new Set(['a', 'c', 'v', 'x', 'y', 'z'])

function runShortcut(event: KeyboardEvent): void {
  if (!(event.ctrlKey || event.metaKey) || event.altKey || event.defaultPrevented) return
  const key = event.key.toLowerCase()
  const target = event.target instanceof Element ? event.target : undefined
  if (target?.closest('[role=dialog]') || (EDITING_KEYS.has(key) && target?.matches('input, textarea'))) return
  const pressed = event.shiftKey ? `shift+${key}` : key
  const command = findCommand((offered) => offered.key?.toLowerCase() === pressed)
  if (!command) return
  event.preventDefault()
  void runCommand(command)
}

export function useShortcuts(): void {
  useEffect(() => {
    addEventListener('keydown', runShortcut)
    return () => removeEventListener('keydown', runShortcut)
  }, [])
}
