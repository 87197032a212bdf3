import { inGroup, issues, LONGER_CHAINS } from './fault'

export const CLOCKS_FAULTS = inGroup('Clocks', [
  {
    id: 'home-clock-behind',
    title: 'Server A’s clock is five minutes behind',
    description: 'Its grants have expired by the time that server B sees them.',
    scenario: 'two-domains',
    alsoFits: LONGER_CHAINS,
    check: 'grant-current',
    changes: { servers: { a: { clockOffset: -300 } } },
  },
  {
    id: 'home-clock-ahead',
    title: 'Server A’s clock is five minutes ahead',
    description: 'To server B, its grants are dated in the future.',
    scenario: 'two-domains',
    alsoFits: LONGER_CHAINS,
    check: 'grant-current',
    changes: { servers: { a: { clockOffset: 300 } } },
  },
  {
    id: 'api-clock-ahead',
    title: 'The API’s clock is five minutes ahead',
    description: 'It takes a token that has just been issued for an expired one.',
    scenario: 'two-domains',
    check: 'access-token-current',
    changes: { apis: { albums: { clockOffset: 300 } } },
  },
  {
    id: 'client-clock-behind',
    title: 'The client’s clock is ten minutes behind',
    description: 'Each JWT that it authenticates with has already expired.',
    scenario: 'private-key-jwt',
    check: 'client-assertion-current',
    changes: { flow: { clockOffset: -600 } },
  },
  {
    id: 'grant-times-in-milliseconds',
    title: 'The grant’s times are in milliseconds',
    description: 'Server A writes `iat` and `exp` a thousand times too large.',
    scenario: 'two-domains',
    alsoFits: LONGER_CHAINS,
    check: 'time-claims',
    changes: issues('a', { grant: { timeUnit: 'milliseconds' } }),
  },
])
