import { inGroup, LONGER_CHAINS } from './fault'

export const TLS_FAULTS = inGroup('TLS', [
  {
    id: 'certificate-expired',
    title: 'Server B’s certificate has expired',
    description: 'It ran out three days ago.',
    scenario: 'two-domains',
    alsoFits: LONGER_CHAINS,
    check: 'tls-trusted',
    changes: { servers: { b: { certificate: 'expired' } } },
  },
  {
    id: 'certificate-self-signed',
    title: 'Server A’s certificate is self-signed',
    description: 'No authority that the client trusts has signed it.',
    scenario: 'two-domains',
    alsoFits: LONGER_CHAINS,
    check: 'tls-trusted',
    changes: { servers: { a: { certificate: 'self-signed' } } },
  },
  {
    id: 'certificate-wrong-host',
    title: 'The API’s certificate is for another host',
    description: 'The API answers with its hosting provider’s default certificate.',
    scenario: 'two-domains',
    check: 'tls-trusted',
    changes: { apis: { albums: { certificate: 'wrong-host' } } },
  },
])
