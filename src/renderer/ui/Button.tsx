import './Button.css'
import type { LucideIcon } from 'lucide-react'
import type { ComponentProps } from 'react'
import { Tooltip } from './Tooltip'

export interface ButtonProps extends ComponentProps<'button'> {
  variant?: 'plain' | 'primary' | 'quiet' | 'danger'
  small?: boolean
  icon?: LucideIcon
}

export function Button({ variant = 'plain', small, icon: Icon, className = '', children, ...rest }: ButtonProps) {
  return (
    <button type="button" className={`button ${className}`} data-variant={variant} data-small={small} {...rest}>
      {Icon && <Icon aria-hidden />}
      {children}
    </button>
  )
}

export function IconButton({ label, className = '', ...rest }: ButtonProps & { label: string; icon: LucideIcon }) {
  return (
    <Tooltip content={label}>
      <Button variant="quiet" className={`icon-button ${className}`} aria-label={label} {...rest} />
    </Tooltip>
  )
}
