import { inGroup, LONGER_CHAINS, sends } from './fault'

export const DISCOVERY_FAULTS = inGroup('Discovery', [
  {
    id: 'issuer-trailing-slash',
    title: 'The API names its issuer with a final slash',
    description: 'The API’s metadata says `https://as.b.example/`, and the server calls itself that without the slash.',
    scenario: 'two-domains',
    check: 'issuer-matches',
    changes: { apis: { albums: { metadata: { authorization_servers: ['https://as.b.example/'] } } } },
  },
  {
    id: 'issuer-internal-name',
    title: 'The server publishes its internal name as issuer',
    description: 'Behind a proxy, server B’s metadata gives an address that nobody outside uses.',
    scenario: 'two-domains',
    alsoFits: LONGER_CHAINS,
    check: 'issuer-matches',
    changes: { servers: { b: { metadata: { issuer: 'https://as-01.internal.b.example' } } } },
  },
  {
    id: 'issuer-wrong-path',
    title: 'The API names an issuer that is not there',
    description: 'The API adds `/oauth2` to its issuer, so every well-known path answers 404.',
    scenario: 'two-domains',
    check: 'server-metadata-served',
    changes: { apis: { albums: { metadata: { authorization_servers: ['https://as.b.example/oauth2'] } } } },
  },
  {
    id: 'metadata-path-appended',
    title: 'The well-known part is put after the issuer’s path',
    description:
      'The client looks for RFC 8414 metadata at the end of a tenant’s issuer, and not between host and path.',
    scenario: 'tenant-paths',
    check: 'server-metadata-url',
    changes: sends({
      on: 'server-metadata',
      url: 'https://login.saas.example/north/.well-known/oauth-authorization-server',
    }),
  },
  {
    id: 'resource-metadata-foreign',
    title: 'The resource metadata describes another API',
    description: 'The API’s metadata gives the identifier of an API on another host.',
    scenario: 'two-domains',
    check: 'resource-metadata-matches',
    changes: { apis: { albums: { metadata: { resource: 'https://api.c.example/albums' } } } },
  },
  {
    id: 'resource-metadata-missing',
    title: 'The challenge points at metadata that is not there',
    description: 'The URL in `resource_metadata` answers 404.',
    scenario: 'two-domains',
    check: 'resource-metadata-served',
    changes: {
      apis: {
        albums: {
          discovery: 'none',
          challenge: { resource_metadata: 'https://api.b.example/.well-known/oauth-protected-resource/albums' },
        },
      },
    },
  },
  {
    id: 'issuer-without-scheme',
    title: 'The challenge’s issuer is not a URL',
    description: 'The API leaves `https://` off the issuer in its challenge.',
    scenario: 'issuer-discovery',
    check: 'challenge-issuer',
    changes: { apis: { notes: { challenge: { issuer: 'as.a.example/issuer1' } } } },
  },
  {
    id: 'resource-uri-other-host',
    title: 'The API claims another host’s resource URI',
    description: 'The `resource_uri` link names an API elsewhere, so a token for it would be handed to an impostor.',
    scenario: 'distributed-oauth',
    check: 'resource-uri-host',
    changes: { apis: { notes: { links: { resource_uri: 'https://api.bank.example/notes' } } } },
  },
  {
    id: 'resource-uri-other-path',
    title: 'The resource URI does not cover the call',
    description: 'The `resource_uri` link names `/note`, which only looks like the start of `/notes`.',
    scenario: 'distributed-oauth',
    check: 'resource-uri-covers',
    changes: { apis: { notes: { links: { resource_uri: 'https://api.a.example/note' } } } },
  },
  {
    id: 'resource-uri-malformed',
    title: 'The resource URI has a stray quote',
    description: 'The API copies the slip in the draft’s own example.',
    scenario: 'distributed-oauth',
    check: 'resource-uri-link',
    changes: { apis: { notes: { links: { resource_uri: 'https://api.a.example/notes"' } } } },
  },
  {
    id: 'server-link-missing',
    title: 'The challenge links to no server',
    description: 'The API gives its resource URI and leaves out `oauth_server_metadata_uri`.',
    scenario: 'distributed-oauth',
    check: 'server-metadata-link',
    changes: { apis: { notes: { links: { oauth_server_metadata_uri: null } } } },
  },
])
