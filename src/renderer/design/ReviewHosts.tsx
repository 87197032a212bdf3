import { outsideContacts } from '../../shared/federation/outside'
import { Button } from '../ui/Button'
import { Dialog } from '../ui/Dialog'
import { showError } from '../ui/toast'
import { approveAndRun, useReview } from './run-route'
import { useDesign } from './store'

/** A federation file may come from a stranger, so nothing leaves the machine before the user has seen where to. */
export function ReviewHosts() {
  const { route } = useReview()
  const federation = useDesign((design) => design.federation)
  if (!route) return null
  const { hosts, variables } = outsideContacts(federation)
  const close = () => useReview.setState({ route: undefined })
  return (
    <Dialog
      title="This design names outside servers"
      description="A run can send them real requests, with tokens and client credentials. Go on only if you know them."
      onClose={close}
      actions={
        <>
          <Button onClick={close}>Cancel</Button>
          <Button variant="primary" onClick={() => approveAndRun(route).catch(showError)}>
            Allow and run
          </Button>
        </>
      }
    >
      <Names heading="Hosts" names={hosts} />
      <Names heading="Secrets and environment variables that it reads" names={variables} />
    </Dialog>
  )
}

function Names({ heading, names }: { heading: string; names: string[] }) {
  if (names.length === 0) return null
  return (
    <section>
      <h3 className="eyebrow">{heading}</h3>
      <ul className="plain-list">
        {names.map((name) => (
          <li key={name}>
            <code>{name}</code>
          </li>
        ))}
      </ul>
    </section>
  )
}
