import { Button } from '../ui/Button'
import { Dialog } from '../ui/Dialog'
import { showError } from '../ui/toast'
import { type FlowFile, replaceFlow, saveFlow, useRun } from './run-store'

export function DiscardDialog({ incoming }: { incoming: FlowFile }) {
  const { name } = useRun(({ flow }) => flow)
  const keep = () => useRun.setState({ incoming: undefined })
  return (
    <Dialog
      title={`Save the changes to ${name}?`}
      description="Another flow is about to take its place."
      onClose={keep}
      actions={
        <>
          <Button onClick={keep}>Cancel</Button>
          <Button variant="danger" onClick={() => replaceFlow(incoming, { discardChanges: true })}>
            Discard
          </Button>
          <Button variant="primary" onClick={() => saveFlow().then(() => replaceFlow(incoming), showError)}>
            Save
          </Button>
        </>
      }
    />
  )
}
