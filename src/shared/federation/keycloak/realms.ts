import { Policy } from '../policy'
import type { Federation, FederationClient, FederationDomain, Trust } from '../schema'
import { type Account, planAccounts } from './accounts'
import {
  apiScopes,
  attributeOf,
  BASIC_SCOPE,
  CLAIMS_SCOPE,
  crossingScope,
  identityScopes,
  scopeForCrossing,
} from './client-scopes'
import { listUnsupported } from './unsupported'

/** Keycloak fills these from its environment on import, so the files hold no secret. */
const CLIENT_SECRET = { variable: 'HOPSCOPE_CLIENT_SECRET' }
const USER_PASSWORD = { variable: 'HOPSCOPE_USER_PASSWORD' }

// Keycloak allows any port on a loopback redirect that is registered without one.
const LOOPBACK_REDIRECT = 'http://127.0.0.1/callback'

export interface KeycloakExport {
  files: { name: string; text: string }[]
  unsupported: string[]
}

interface Plan {
  federation: Federation
  accounts: Account[]
  server(domain: string): { issuer: string; jwksUrl?: string }
}

export function toKeycloakRealms(federation: Federation, { baseUrl = 'http://127.0.0.1:8080' } = {}): KeycloakExport {
  const policy = new Policy(federation)
  const plan: Plan = {
    federation,
    accounts: planAccounts(federation, policy),
    server(id) {
      const server = policy.domain(id)?.server
      if (server?.external) return { issuer: server.issuer, jwksUrl: server.jwksUri }
      const issuer = `${baseUrl.replace(/\/$/, '')}/realms/${id}`
      return { issuer, jwksUrl: `${issuer}/protocol/openid-connect/certs` }
    },
  }
  const files = federation.domains
    .filter(({ server }) => !server.external)
    .map((domain) => ({ name: `${domain.id}-realm.json`, text: serialize(realmOf(domain, plan)) }))
  return { files, unsupported: listUnsupported(federation, plan.accounts) }
}

/** Keycloak expands `${…}` anywhere in the file, so every dollar sign but ours is written as an escape. */
function serialize(realm: object): string {
  const text = JSON.stringify(realm, null, 2).replaceAll('$', '\\u0024')
  return `${text.replace(/\{\n\s*"variable": "(\w+)"\n\s*\}/g, (_, name) => `"\${${name}}"`)}\n`
}

function realmOf(domain: FederationDomain, plan: Plan) {
  const accounts = plan.accounts.filter((account) => account.domain === domain.id)
  const outgoing = plan.federation.trusts.filter(({ from }) => from === domain.id)
  const incoming = plan.federation.trusts.filter(({ to }) => to === domain.id)
  const claims = Object.fromEntries(accounts.flatMap(({ identity }) => Object.entries(identity.claims)))
  // Each of these is tied to a role of the same name: only a user who holds the role gets the scope.
  const guarded = [
    ...apiScopes(domain),
    ...outgoing.map((trust) => scopeForCrossing(trust, plan.server(trust.to).issuer, claims)),
  ]
  const clients = new Map(
    [...plan.federation.domains, domain].flatMap((each) => each.clients.map((client) => [client.id, client])),
  )

  return {
    realm: domain.id,
    displayName: domain.name,
    enabled: true,
    accessTokenLifespan: domain.server.accessTokenLifetime,
    roles: { realm: guarded.map(({ name }) => ({ name })) },
    clientScopes: [...identityScopes(claims), ...guarded],
    scopeMappings: guarded.map(({ name }) => ({ clientScope: name, roles: [name] })),
    identityProviders: incoming.map((trust) => identityProviderOf(trust, plan)),
    clients: [
      ...[...clients.values()].flatMap((client) => clientOf(client, domain, outgoing, incoming)),
      // An exchange can name only a client as its audience, so a client stands for each far realm.
      ...outgoing.map(({ to }) => ({ clientId: plan.server(to).issuer, standardFlowEnabled: false })),
    ],
    users: accounts.map(userOf),
  }
}

function identityProviderOf({ from, singleUse }: Trust, plan: Plan) {
  const lifetime = plan.federation.domains.find(({ id }) => id === from)?.server.accessTokenLifetime
  return {
    alias: from,
    providerId: 'jwt-authorization-grant',
    enabled: true,
    config: {
      ...plan.server(from),
      useJwksUrl: 'true',
      jwtAuthorizationGrantEnabled: 'true',
      jwtAuthorizationGrantAssertionReuseAllowed: String(!singleUse),
      jwtAuthorizationGrantMaxAllowedAssertionExpiration: String(lifetime),
    },
  }
}

function clientOf(client: FederationClient, domain: FederationDomain, outgoing: Trust[], incoming: Trust[]) {
  const atHome = domain.clients.includes(client)
  const confidential = client.auth !== 'none'
  const usable = (trusts: Trust[]) =>
    trusts.filter(({ clients }) => confidential && (clients?.includes(client.id) ?? true))
  const [exchanges, redeems] = [usable(outgoing), usable(incoming)]
  if (!atHome && redeems.length === 0) return []
  const scopes = (atHome ? client.scopes : undefined) ?? apiScopes(domain).map(({ name }) => name)
  return {
    clientId: client.id,
    publicClient: !confidential,
    secret: confidential ? CLIENT_SECRET : undefined,
    standardFlowEnabled: atHome,
    serviceAccountsEnabled: atHome && confidential && client.clientCredentials,
    redirectUris: atHome ? [LOOPBACK_REDIRECT, ...client.redirectUris] : [],
    defaultClientScopes: [BASIC_SCOPE],
    optionalClientScopes: [CLAIMS_SCOPE, ...scopes, ...exchanges.map(({ to }) => crossingScope(to))],
    attributes: {
      'pkce.code.challenge.method': 'S256',
      'standard.token.exchange.enabled': String(exchanges.length > 0),
      'oauth2.jwt.authorization.grant.enabled': String(redeems.length > 0),
      'oauth2.jwt.authorization.grant.idp': redeems.map(({ from }) => from).join('##'),
    },
  }
}

function userOf({ id, username, identity, crossesTo, linkedTo }: Account) {
  const attributes = Object.entries(identity.claims).map(([claim, value]) => [
    attributeOf(claim),
    [JSON.stringify(value)],
  ])
  return {
    id,
    username,
    enabled: true,
    // Keycloak holds back any account that lacks these three.
    firstName: 'Sample',
    lastName: 'User',
    email: `${id}@users.example`,
    attributes: Object.fromEntries(attributes),
    realmRoles: [...identity.scopes, ...crossesTo.map(crossingScope)],
    credentials: linkedTo ? [] : [{ type: 'password', value: USER_PASSWORD }],
    federatedIdentities: linkedTo
      ? [{ identityProvider: linkedTo.domain, userId: linkedTo.id, userName: linkedTo.username }]
      : [],
  }
}
