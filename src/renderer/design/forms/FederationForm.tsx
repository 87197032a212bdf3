import { Plus, Trash2 } from 'lucide-react'
import { addExpectation, removeItem, setField } from '../../../shared/federation/edit/changes'
import type { Expectation } from '../../../shared/federation/schema'
import { Button } from '../../ui/Button'
import { Select } from '../../ui/fields'
import { edit, useDesign } from '../store'
import { ChoiceField, Section, StringField } from './fields'

const REACH = [
  { value: 'never', label: 'Never' },
  { value: 'always', label: 'Always' },
] as const

const optionsOf = (names: string[]) => [...new Set(names)].map((name) => ({ value: name, label: name }))

export function FederationForm() {
  const { name, description, domains, expectations } = useDesign(({ federation }) => federation)
  const firstApi = domains.flatMap(({ apis }) => apis)[0]
  return (
    <>
      <h2>The federation</h2>
      <p className="muted">
        Select anything on the canvas to edit it. To let a domain’s users into another, drag from the arrow on its side
        to that domain, or use its Add trust menu.
      </p>
      <StringField prose label="Name" path={['name']} value={name} />
      <StringField
        rows={5}
        prose
        label="Description"
        path={['description']}
        value={description}
        placeholder="Optional"
      />
      <Section title="Expectations">
        <p className="muted">
          What must stay true. If one is broken, <code>hopscope reach</code> fails, and so can your CI.
        </p>
        {expectations.map((expectation, index) => (
          <ExpectationFields key={index} expectation={expectation} index={index} />
        ))}
        <div className="row">
          <Button small icon={Plus} disabled={!firstApi} onClick={() => firstApi && edit(addExpectation(firstApi.id))}>
            Add expectation
          </Button>
        </div>
      </Section>
    </>
  )
}

function ExpectationFields({ expectation, index }: { expectation: Expectation; index: number }) {
  const { domains } = useDesign(({ federation }) => federation)
  const at = (field: string) => ['expectations', index, field]
  const people = domains.flatMap(({ users }) => users.flatMap(({ id, groups }) => [...groups, id]))
  const clients = domains.flatMap((domain) => domain.clients.map(({ id }) => id))
  const anyOr = (field: 'user' | 'client', label: string, names: string[]) => (
    <Select
      label={label}
      value={expectation[field] ?? ''}
      options={[{ value: '', label: 'Any' }, ...optionsOf(names)]}
      onChange={(value) => edit(setField(at(field), value || undefined))}
    />
  )
  return (
    <div className="panel stack">
      <StringField prose label={`Expectation ${index + 1}`} path={at('name')} value={expectation.name} />
      <div className="design-pair">
        {anyOr('user', 'User or group', people)}
        {anyOr('client', 'Client', clients)}
        <ChoiceField label="Reaches" path={at('reach')} value={expectation.reach} options={REACH} />
        <ChoiceField
          label="API"
          path={at('api')}
          value={expectation.api}
          options={optionsOf(domains.flatMap(({ apis }) => apis.map(({ id }) => id)))}
        />
      </div>
      <div className="row">
        <Button small variant="quiet" icon={Trash2} onClick={() => edit(removeItem('expectations', index))}>
          Remove
        </Button>
      </div>
    </div>
  )
}
