import { inGroup, issues, LONGER_CHAINS } from './fault'

export const CONNECTION_FAULTS = inGroup('TLS and network', [
  {
    id: 'tls-certificate-expired',
    title: 'Server B’s certificate has expired',
    description: 'It ran out three days ago.',
    scenario: 'two-domains',
    alsoFits: LONGER_CHAINS,
    check: 'tls-trusted',
    changes: { servers: { b: { certificate: 'expired' } } },
  },
  {
    id: 'tls-certificate-self-signed',
    title: 'Server A’s certificate is self-signed',
    description: 'No authority that the client trusts has signed it.',
    scenario: 'two-domains',
    alsoFits: LONGER_CHAINS,
    check: 'tls-trusted',
    changes: { servers: { a: { certificate: 'self-signed' } } },
  },
  {
    id: 'tls-certificate-wrong-host',
    title: 'The API’s certificate is for another host',
    description: 'The API answers with its hosting provider’s default certificate.',
    scenario: 'two-domains',
    check: 'tls-trusted',
    changes: { apis: { albums: { certificate: 'wrong-host' } } },
  },
  {
    id: 'tls-token-bound-elsewhere',
    title: 'The token is bound to another certificate',
    description: 'The server binds the token to its load balancer’s certificate, and not to the client’s.',
    scenario: 'certificate-bound',
    check: 'certificate-binding',
    changes: issues('a', {
      accessToken: { claims: { cnf: { 'x5t#S256': 'bwcK0esc3ACC3DB2Y5_lESsXE8o9ltc05O89jdN-dg2' } } },
    }),
  },
  {
    id: 'issuer-on-private-network',
    title: 'The discovered server is on a private network',
    description: 'A public API names an issuer whose address is private, as an attempt at request forgery would.',
    scenario: 'issuer-discovery',
    check: 'address-policy',
    changes: { servers: { a: { addressClass: 'private' } } },
  },
])
