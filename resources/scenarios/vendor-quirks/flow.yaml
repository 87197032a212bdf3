version: 1
request:
  url: https://api.a.example/notes
issuer: https://as.a.example
servers:
  https://as.a.example:
    omitResource: true
    authorizationParams: { connection: staff }
    tokenParams: { tenant: north }
    headers: { X-Api-Version: "2" }
    endpoints:
      authorization_endpoint: https://as.a.example/authorize
      token_endpoint: https://as.a.example/token
      jwks_uri: https://as.a.example/jwks
clients:
  https://as.a.example: { id: app, assertionAudience: token_endpoint }
login: auto
user: { username: ada }
