version: 1
request:
  url: https://api.b.example/albums
home:
  issuer: https://as.a.example
  subjectToken: ${SAML_ASSERTION}
  subjectTokenType: urn:ietf:params:oauth:token-type:saml2
  exchangeScope: read
clients:
  https://as.a.example: { id: app }
  https://as.b.example: { id: app }
