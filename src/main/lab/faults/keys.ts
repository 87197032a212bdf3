import { inGroup, issues, LONGER_CHAINS } from './fault'

export const KEYS_FAULTS = inGroup('Keys', [
  {
    id: 'grant-key-unpublished',
    title: 'The grant is signed with an unpublished key',
    description: 'Server A has begun to use a new key before adding it to its key set.',
    scenario: 'two-domains',
    alsoFits: LONGER_CHAINS,
    check: 'signing-key-published',
    changes: issues('a', { grant: { key: 'unpublished' } }),
  },
  {
    id: 'grant-key-replaced',
    title: 'The grant’s key was replaced under the same id',
    description: 'Server A signs with a new key, and its key set still has the old one under that `kid`.',
    scenario: 'two-domains',
    alsoFits: LONGER_CHAINS,
    check: 'signature-valid',
    changes: issues('a', { grant: { key: 'replaced' } }),
  },
  {
    id: 'grant-unsigned',
    title: 'The grant is not signed',
    description: 'Server A issues the grant with `alg` set to `none`.',
    scenario: 'two-domains',
    alsoFits: LONGER_CHAINS,
    check: 'grant-claims',
    changes: issues('a', { grant: { key: 'none' } }),
  },
  {
    id: 'token-key-unpublished',
    title: 'The access token is signed with an unpublished key',
    description: 'Server B signs with a key that is not in its key set.',
    scenario: 'two-domains',
    check: 'signing-key-published',
    changes: issues('b', { accessToken: { key: 'unpublished' } }),
  },
  {
    id: 'token-key-replaced',
    title: 'The access token’s signature does not verify',
    description: 'Server B signs with another key than the one that it publishes under that `kid`.',
    scenario: 'two-domains',
    check: 'signature-valid',
    changes: issues('b', { accessToken: { key: 'replaced' } }),
  },
])
