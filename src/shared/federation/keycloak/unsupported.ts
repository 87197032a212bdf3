import type { Federation, FederationDomain, Trust } from '../schema'
import type { Account } from './accounts'

type Gap = string | false | undefined

/** What the design says and the realm files cannot. */
export function listUnsupported(federation: Federation, accounts: Account[]): string[] {
  const gaps: Gap[] = [
    'Issuers become `<base URL>/realms/<domain id>`, and the APIs are not started: Keycloak is only the servers.',
    'Keycloak takes the audience from the scopes, not from `resource`.',
    accounts.length > 0 &&
      'A token’s `sub` is Keycloak’s own id for the account. The designed subject is in `preferred_username`.',
    federation.trusts.length > 0 &&
      'Subjects, scopes and claims are mapped once, into linked accounts, along each user’s shortest route. A user added later cannot cross until linked.',
    federation.trusts.length > 0 &&
      'A grant is an ordinary access token for the far realm, and lives as long as one. Ask for it with `audience=<far issuer>` and `scope=to-<domain id>`.',
    ...federation.domains.flatMap(domainGaps),
    ...federation.trusts.flatMap(trustGaps),
    ...sharedSubjects(accounts),
  ]
  return [...new Set(gaps.filter((gap) => typeof gap === 'string'))]
}

function domainGaps({ id, server, clients, apis }: FederationDomain): Gap[] {
  if (server.external)
    return [`\`${id}\` is an outside server and gets no realm. Link the users that come from it by hand.`]
  const { issuer, external, aliases, accessTokenLifetime, grantLifetime, addressClass, ...labOptions } = server
  return [
    aliases.length > 0 && `\`${id}\`: an exchange must name the realm by its issuer; the aliases are left out.`,
    ...Object.keys(labOptions).map((option) => `\`${id}\`: the lab option \`${option}\` is left out.`),
    ...clients.flatMap((client) => [
      client.auth === 'none' && `\`${client.id}\` is a public client, which Keycloak lets neither exchange nor redeem.`,
      !/^(none|client_secret_(basic|post))$/.test(client.auth) &&
        `\`${client.id}\` gets a secret in place of \`${client.auth}\`. Switch it in Keycloak once it has its key.`,
      client.clientCredentials &&
        `\`${client.id}\`: its service account holds no scopes and crosses no boundary until you grant it roles.`,
      client.scopes &&
        `\`${client.id}\`: its limit on scopes holds at home only; in another realm it gets what the user may have.`,
    ]),
    ...apis.flatMap((api) => [
      api.tokenFormat !== 'jwt' && `\`${api.id}\` gets signed JWTs, not \`${api.tokenFormat}\` tokens.`,
      api.binding !== 'none' &&
        `\`${api.id}\`: Keycloak binds tokens per client, not per API, so \`${api.binding}\` is left out.`,
      api.calls.length > 0 &&
        `\`${api.id}\` calls onward. Add it as a client, and as an audience of its callers’ tokens.`,
    ]),
  ]
}

function trustGaps({ from, to, actingClient, extraAudiences, refreshTokens }: Trust): Gap[] {
  const edge = `\`${from}\` → \`${to}\``
  return [
    actingClient !== 'client' && `${edge}: Keycloak cannot redeem a grant for its client, so the client does it.`,
    extraAudiences.length > 0 &&
      `${edge}: Keycloak accepts a grant with one audience only, so the others are left out.`,
    refreshTokens && `${edge}: Keycloak issues no refresh token for a grant.`,
  ]
}

function sharedSubjects(accounts: Account[]): Gap[] {
  return accounts.map(
    ({ domain, identity, username }) =>
      username !== identity.subject.toLowerCase() &&
      `\`${domain}\`: several users arrive as \`${identity.subject}\`. Keycloak keeps them apart, so one is \`${username}\`.`,
  )
}
