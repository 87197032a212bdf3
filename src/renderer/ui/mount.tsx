import { Tooltip } from 'radix-ui'
import type { ReactNode } from 'react'
import { createRoot } from 'react-dom/client'
import { ErrorBoundary } from './ErrorBoundary'
import { Toasts } from './toast'

/** Draws a page on `#root`, inside what the kit needs around it. */
export function mount(page: ReactNode): void {
  const root = document.getElementById('root')
  if (!root) throw new Error('The page has no #root element.')
  createRoot(root).render(
    <Tooltip.Provider delayDuration={350}>
      <ErrorBoundary>{page}</ErrorBoundary>
      <Toasts />
    </Tooltip.Provider>,
  )
}
