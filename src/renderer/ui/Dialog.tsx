import './floating.css'
import './Dialog.css'
import { X } from 'lucide-react'
import { Dialog as Radix } from 'radix-ui'
import { type ReactNode, useState } from 'react'
import { Button } from './Button'

interface DialogProps {
  title: string
  description?: ReactNode
  size?: 'normal' | 'wide' | 'full'
  /** The buttons at its foot, the main one last. */
  actions?: ReactNode
  onClose(): void
  children?: ReactNode
}

/** A whole screen has no first field, and a tooltip on its first button would take the Escape that should close it. */
function focusTheDialog(event: Event): void {
  event.preventDefault()
  if (event.target instanceof HTMLElement) event.target.focus()
}

/** Open for as long as it is rendered. */
export function Dialog({ title, description, size = 'normal', actions, onClose, children }: DialogProps) {
  const [opener] = useState(() => document.activeElement)
  return (
    <Radix.Root open onOpenChange={onClose}>
      <Radix.Portal>
        <Radix.Overlay className="dialog-overlay" />
        <Radix.Content
          className="floating dialog"
          data-size={size}
          onOpenAutoFocus={size === 'full' ? focusTheDialog : undefined}
          onCloseAutoFocus={() => opener instanceof HTMLElement && opener.focus()}
          {...(description ? {} : { 'aria-describedby': undefined })}
        >
          <div className="dialog-head">
            <Radix.Title>{title}</Radix.Title>
            {description && <Radix.Description className="muted">{description}</Radix.Description>}
          </div>
          {children && <div className="dialog-body stack">{children}</div>}
          {actions && <div className="dialog-actions row">{actions}</div>}
          <Button variant="quiet" icon={X} className="icon-button dialog-close" aria-label="Close" onClick={onClose} />
        </Radix.Content>
      </Radix.Portal>
    </Radix.Root>
  )
}
