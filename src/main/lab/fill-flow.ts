import type { Flow } from '../../shared/flow/schema'
import { escapeVariables } from '../../shared/flow/variables'
import { withOrigins } from './patch'
import type { ClientCredentials, LabFacts } from './types'

type FlowClient = NonNullable<Flow['clients']>[string]

function credentialsFor(lab: LabFacts, id: string): ClientCredentials | undefined {
  const documents = lab.federation.domains.flatMap(({ server }) => server.clientDocuments ?? [])
  const listed = documents.find(({ url }) => url === id)?.client ?? id
  return lab.clients.find((client) => client.id === listed)
}

function fillClient(lab: LabFacts, issuer: string, given: FlowClient): FlowClient {
  const outside = lab.federation.domains.some(({ server }) => server.external && server.issuer === issuer)
  const made = outside ? undefined : credentialsFor(lab, given.id)
  if (!made) return given
  const { secrets, privateKey, keyId, certificate } = made
  const auth = made.authAt[issuer] ?? made.auth
  const secret = issuer === '*' ? Object.values(secrets)[0] : secrets[issuer]
  return {
    auth,
    ...(secret && { secret: escapeVariables(secret) }),
    ...(auth === 'private_key_jwt' && { privateKey, keyId }),
    ...(certificate && { privateKey, certificate }),
    ...given,
  }
}

function fillUser(lab: LabFacts, flow: Flow): Flow['user'] {
  const issuer = flow.home?.issuer ?? flow.issuer
  const named = lab.users.filter(({ username }) => username === (flow.user?.username ?? username))
  const user = named.find((each) => each.issuer === issuer) ?? named[0]
  return user ? { username: user.username, password: user.password, ...flow.user } : flow.user
}

/** Adds what was made at start-up: each client's secret, key and certificate, and the user's password. What the flow gives wins. */
export function fillFlow(file: Flow, lab: LabFacts): Flow {
  const flow = withOrigins(file, lab.origins)
  const clients = Object.entries(flow.clients ?? {}).map(([issuer, client]) => [
    issuer,
    fillClient(lab, issuer, client),
  ])
  return { login: 'auto', ...flow, user: fillUser(lab, flow), clients: Object.fromEntries(clients) }
}
