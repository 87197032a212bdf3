import type { Capture } from '../capture'

export function readText(_text: string, _name: string): Capture | undefined {
  return undefined
}
