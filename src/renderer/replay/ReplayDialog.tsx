import './replay.css'
import { Download, Play } from 'lucide-react'
import { type FormEvent, useId, useState } from 'react'
import type { ReplayChange, ReplayPlan } from '../../shared/api/replay'
import { messageOf } from '../../shared/errors'
import { call } from '../engine'
import { Button } from '../ui/Button'
import { Dialog } from '../ui/Dialog'
import { download } from '../ui/download'
import { Checkbox, Select, TextField } from '../ui/fields'
import { Notice } from '../ui/states'
import { Text } from '../ui/Text'
import { startReplay } from './replays'

const SIGN_IN_MODES = [
  {
    value: 'record',
    label: 'In a recorded browser window',
    hint: 'Each redirect becomes a hop, and the code never reaches the real app.',
  },
  {
    value: 'browser',
    label: 'In my usual browser',
    hint: 'If the redirect goes to another site, paste the final URL here.',
  },
  { value: 'auto', label: 'Automatically', hint: 'For servers with plain forms and no scripts.' },
] as const

interface ReplayDialogProps {
  id: string
  plan: ReplayPlan
  change?: ReplayChange
  onClose(): void
}

function describe(change: ReplayChange | undefined): string {
  if (!change) return 'It asks for what the capture asked for, with fresh codes, PKCE and proofs.'
  if (!('remedy' in change)) return `It runs with your edit to hop ${change.hop + 1}.`
  const { hop, param, value } = change.remedy
  return `It runs with the fix at hop ${hop + 1}: ${value === undefined ? `no \`${param}\`` : `\`${param}\` is \`${value}\``}.`
}

/** Confirms the hosts and asks for the missing secrets, before a capture's requests are sent for real. */
export function ReplayDialog({ id, change, onClose, plan: firstPlan }: ReplayDialogProps) {
  const formId = useId()
  const [plan, setPlan] = useState(firstPlan)
  const [confirmed, setConfirmed] = useState<string[]>([])
  const [secrets, setSecrets] = useState<Record<string, string>>({})
  const [problem, setProblem] = useState<string>()
  const [starting, setStarting] = useState(false)
  const { hosts, missing, notes, login, flow } = plan
  const ready = hosts.every((host) => confirmed.includes(host)) && missing.every(({ name }) => secrets[name])
  const report = (error: unknown) => setProblem(messageOf(error))

  function start(event: FormEvent) {
    event.preventDefault()
    setStarting(true)
    startReplay({ id, change, login, confirmed, secrets })
      .then(onClose, report)
      .finally(() => setStarting(false))
  }

  const actions = (
    <>
      {flow && (
        <Button variant="quiet" icon={Download} onClick={() => download('replay.yaml', flow)}>
          Save the flow file
        </Button>
      )}
      <span className="spacer" />
      <Button onClick={onClose}>Cancel</Button>
      <Button type="submit" form={formId} variant="primary" icon={Play} disabled={!ready || starting}>
        Replay
      </Button>
    </>
  )
  return (
    <Dialog
      title="Replay against the real servers"
      description={<Text>{describe(change)}</Text>}
      actions={actions}
      onClose={onClose}
    >
      <form id={formId} className="stack" onSubmit={start}>
        <fieldset className="replay-group">
          <legend className="field-label">Confirm each host that may be sent requests and credentials</legend>
          {hosts.map((host) => (
            <Checkbox
              key={host}
              label={<span className="mono">{host}</span>}
              checked={confirmed.includes(host)}
              onChange={(checked) =>
                setConfirmed(checked ? [...confirmed, host] : confirmed.filter((other) => other !== host))
              }
            />
          ))}
        </fieldset>
        {missing.map(({ name, purpose }) => (
          <TextField
            key={name}
            type="password"
            label={purpose.replaceAll('`', '')}
            hint="The trace does not hold it. It is kept in memory only."
            value={secrets[name] ?? ''}
            onChange={(value) => setSecrets({ ...secrets, [name]: value })}
          />
        ))}
        {login && (
          <Select
            label="Sign in"
            options={SIGN_IN_MODES}
            hint={SIGN_IN_MODES.find(({ value }) => value === login)?.hint}
            value={login}
            onChange={(chosen) => call('replay.plan', { id, change, login: chosen }).then(setPlan, report)}
          />
        )}
        {notes.length > 0 && (
          <Notice tone="warn">
            <ul className="replay-notes">
              {notes.map((note) => (
                <li key={note}>
                  <Text>{note}</Text>
                </li>
              ))}
            </ul>
          </Notice>
        )}
        <div role="alert">{problem && <Notice tone="fail">{problem}</Notice>}</div>
      </form>
    </Dialog>
  )
}
