import { Component, type ReactNode } from 'react'
import { messageOf } from '../../shared/errors'
import { Button } from './Button'
import { ErrorState } from './states'

export class ErrorBoundary extends Component<{ children: ReactNode }, { message?: string }> {
  override state: { message?: string } = {}

  static getDerivedStateFromError(error: unknown) {
    return { message: messageOf(error) }
  }

  override render() {
    const { message } = this.state
    if (message === undefined) return this.props.children
    const retry = <Button onClick={() => this.setState({ message: undefined })}>Try again</Button>
    return <ErrorState title="This part of the window could not be drawn" message={message} actions={retry} />
  }
}
