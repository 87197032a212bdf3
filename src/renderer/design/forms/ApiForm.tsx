import { setField } from '../../../shared/federation/edit/changes'
import type { FederationApi } from '../../../shared/federation/schema'
import { Checkbox } from '../../ui/fields'
import { CompromiseButton } from '../answers/CompromiseDetail'
import { edit, useDesign } from '../store'
import { ChoiceField, IdField, ListField, type MemberPlace, PanelHead, pathOf, Section, StringField } from './fields'

const DISCOVERY = [
  { value: 'resource-metadata', label: 'Resource metadata, named in the challenge' },
  { value: 'well-known', label: 'Resource metadata, at the well-known path' },
  { value: 'issuer', label: 'The issuer, named in the challenge' },
  { value: 'link', label: 'Link headers (Distributed OAuth)' },
  { value: 'none', label: 'None: clients know the server' },
] as const

const FORMATS = [
  { value: 'jwt', label: 'Signed JWT' },
  { value: 'opaque', label: 'Opaque' },
  { value: 'encrypted', label: 'Encrypted JWT' },
] as const

const BINDINGS = [
  { value: 'none', label: 'None (bearer)' },
  { value: 'dpop', label: 'DPoP' },
  { value: 'mtls', label: 'Mutual TLS' },
] as const

export function ApiForm({ api, place }: { api: FederationApi; place: MemberPlace }) {
  const at = pathOf(place)
  const { domains } = useDesign(({ federation }) => federation)
  const others = domains.flatMap((domain) =>
    domain.apis.filter(({ id }) => id !== api.id).map(({ id }) => ({ id, domain: domain.id })),
  )
  const setCall = (id: string, on: boolean) => {
    const calls = on ? [...api.calls, id] : api.calls.filter((called) => called !== id)
    edit(setField(at('calls'), calls.length > 0 ? calls : undefined))
  }
  return (
    <>
      <PanelHead title={`API ${api.id}`} removes="this API" />
      <IdField id={api.id} place={place} />
      <StringField label="Resource" path={at('resource')} value={api.resource} />
      <ListField
        label="Scopes"
        path={at('scopes')}
        value={api.scopes}
        hint="It serves a token that holds any one of them."
      />
      <ChoiceField label="Discovery" path={at('discovery')} value={api.discovery} options={DISCOVERY} />
      <div className="design-pair">
        <ChoiceField label="Token format" path={at('tokenFormat')} value={api.tokenFormat} options={FORMATS} />
        <ChoiceField label="Sender binding" path={at('binding')} value={api.binding} options={BINDINGS} />
      </div>
      <CompromiseButton victim={{ api: api.id }} />
      <Section title="Calls onward, for its caller">
        {others.length === 0 && <p className="muted">There is no other API yet.</p>}
        {others.map(({ id, domain }) => (
          <Checkbox
            key={id}
            label={`${id} (${domain})`}
            checked={api.calls.includes(id)}
            onChange={(on) => setCall(id, on)}
          />
        ))}
      </Section>
    </>
  )
}
