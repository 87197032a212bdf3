import './states.css'
import { CircleAlert, LoaderCircle, type LucideIcon } from 'lucide-react'
import type { ReactNode } from 'react'
import type { Verdict } from '../../shared/analysis/types'
import { Text } from './Text'

export type Tone = Verdict | 'accent' | 'neutral'

interface StateProps {
  title: string
  actions?: ReactNode
  children?: ReactNode
}

export function EmptyState(props: StateProps & { icon: LucideIcon; tone?: Tone }) {
  return (
    <div className="state" data-tone={props.tone ?? 'accent'}>
      <span className="state-icon">
        <props.icon aria-hidden />
      </span>
      <h2>{props.title}</h2>
      {props.children && <div className="state-text">{props.children}</div>}
      {props.actions && <div className="row">{props.actions}</div>}
    </div>
  )
}

export function ErrorState({ message, ...state }: Omit<StateProps, 'children'> & { message: string }) {
  return (
    <EmptyState icon={CircleAlert} tone="fail" {...state}>
      <p role="alert">
        <Text>{message}</Text>
      </p>
    </EmptyState>
  )
}

export function LoadingState({ label, fraction, actions }: { label: string; fraction?: number; actions?: ReactNode }) {
  return (
    <div className="state">
      <p className="row muted" role="status">
        <Spinner />
        {label}
      </p>
      {fraction !== undefined && <progress value={fraction} aria-label={label} />}
      {actions && <div className="row">{actions}</div>}
    </div>
  )
}

export function Spinner() {
  return <LoaderCircle className="spinner" aria-hidden />
}

/** A tinted box within a page. */
export function Notice({ tone = 'neutral', title, actions, children }: Partial<StateProps> & { tone?: Tone }) {
  return (
    <div className="notice" data-tone={tone}>
      {title && <strong className="notice-title">{title}</strong>}
      {typeof children === 'string' ? (
        <p>
          <Text>{children}</Text>
        </p>
      ) : (
        children
      )}
      {actions && <div className="row">{actions}</div>}
    </div>
  )
}

export function Badge({ tone = 'neutral', children }: { tone?: Tone; children: ReactNode }) {
  return (
    <span className="badge" data-tone={tone}>
      {children}
    </span>
  )
}
