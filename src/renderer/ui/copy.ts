import { showError, toast } from './toast'

/** `what` completes "Copied …". */
export function copyText(text: string, what: string): Promise<void> {
  return navigator.clipboard.writeText(text).then(() => toast(`Copied ${what}.`), showError)
}
