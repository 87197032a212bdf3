import './floating.css'
import './toast.css'
import { X } from 'lucide-react'
import { create } from 'zustand'
import { messageOf } from '../../shared/errors'
import { Button } from './Button'
import { Text } from './Text'
import { VerdictMark } from './VerdictMark'

interface Toast {
  message: string
  verdict: 'pass' | 'fail'
}

const SHOWN_FOR_MS = 4000
const MOST_SHOWN = 3

const useToasts = create<{ toasts: Toast[] }>(() => ({ toasts: [] }))

function add(added: Toast): Toast {
  useToasts.setState(({ toasts }) => ({
    toasts: [...toasts.filter(({ message }) => message !== added.message), added].slice(-MOST_SHOWN),
  }))
  return added
}

function dismiss(gone: Toast): void {
  useToasts.setState(({ toasts }) => ({ toasts: toasts.filter((shown) => shown !== gone) }))
}

export function toast(message: string): void {
  setTimeout(dismiss, SHOWN_FOR_MS, add({ message, verdict: 'pass' }))
}

/** Stays until it is dismissed. */
export function showError(error: unknown): void {
  add({ message: messageOf(error), verdict: 'fail' })
}

export function Toasts() {
  const { toasts } = useToasts()
  return (
    <div className="toasts" aria-live="polite">
      {toasts.map((shown) => (
        <div key={shown.message} className="floating toast" role={shown.verdict === 'fail' ? 'alert' : undefined}>
          <VerdictMark verdict={shown.verdict} decorative />
          <p>
            <Text>{shown.message}</Text>
          </p>
          <Button
            small
            variant="quiet"
            icon={X}
            className="icon-button"
            aria-label="Dismiss"
            onClick={() => dismiss(shown)}
          />
        </div>
      ))}
    </div>
  )
}
