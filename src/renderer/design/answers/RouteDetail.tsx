import { Play } from 'lucide-react'
import { Fragment } from 'react'
import { Directory } from '../../../shared/federation/directory'
import { describePath, describePrincipal, outsideIssuers } from '../../../shared/federation/reach/describe'
import type { AllowedRoute, Route } from '../../../shared/federation/reach/types'
import { listed, RULES } from '../../../shared/federation/refusal'
import { Button } from '../../ui/Button'
import { Notice } from '../../ui/states'
import { showError } from '../../ui/toast'
import { createTrust } from '../actions'
import { formatValue } from '../format-value'
import { PanelHead, Section } from '../forms/fields'
import { runRoute } from '../run-route'
import { useDesign } from '../store'

export function RouteDetail({ route }: { route: Route }) {
  const directory = new Directory(useDesign(({ federation }) => federation))
  const outside = outsideIssuers(directory, route)
  const edge = route.predicted === 'denied' ? route.refusedAt : undefined
  return (
    <>
      <PanelHead title={`${describePrincipal(route)} to ${route.api}`} />
      {route.predicted === 'allowed' ? (
        <Notice tone="pass" title="Allowed">
          {describePath(route)}
        </Notice>
      ) : (
        <Notice tone="fail" title={`Denied: ${RULES[route.rule].title.toLowerCase()}`}>
          {`${route.reason} The run ends with \`${route.error}\`.`}
        </Notice>
      )}
      {outside.length > 0 && (
        <Notice>{`This assumes that ${listed(outside)} behaves as the file says. A run will show.`}</Notice>
      )}
      <div className="row">
        <Button icon={Play} onClick={() => runRoute(route).catch(showError)}>
          Run this route
        </Button>
        {edge && (
          <Button onClick={() => createTrust(edge.from, edge.to)}>
            {directory.trust(edge.from, edge.to) ? 'Edit' : 'Add'} {edge.from} → {edge.to}
          </Button>
        )}
      </div>
      {route.predicted === 'allowed' && <Disclosed route={route} />}
    </>
  )
}

function Disclosed({ route: { subject, scopes, claims } }: { route: AllowedRoute }) {
  return (
    <Section title="What the API sees">
      <dl className="design-facts">
        {Object.entries({ sub: subject, scope: scopes.join(' ') || '–', ...claims }).map(([name, value]) => (
          <Fragment key={name}>
            <dt>{name}</dt>
            <dd className="mono">{formatValue(value)}</dd>
          </Fragment>
        ))}
      </dl>
    </Section>
  )
}
