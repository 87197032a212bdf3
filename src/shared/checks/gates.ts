/** The checks that stop a live run when they fail. Each can be overridden, by its id, for one run. */
export const GATE = {
  tlsTrusted: 'tls-trusted',
  addressPolicy: 'address-policy',
  resourceUriHost: 'resource-uri-host',
  resourceUriCovers: 'resource-uri-covers',
  resourceMetadataMatches: 'resource-metadata-matches',
  issuerMatches: 'issuer-matches',
  stateMatches: 'state-matches',
  responseIssuer: 'response-issuer',
  idTokenValid: 'id-token-valid',
} as const
