version: 1
name: Two domains
description: Ada signs in to domain A and reaches an API in domain B, by token exchange and a JWT grant.
domains:
  - id: a
    name: Trust domain A
    server:
      issuer: https://as.a.example
      accessTokenLifetime: 3600
    clients:
      - id: app
        scopes: [read, write]
    users:
      - id: ada
        claims: { email: ada@a.example }
  - id: b
    name: Trust domain B
    server:
      issuer: https://as.b.example
      accessTokenLifetime: 60
    apis:
      - id: albums
        resource: https://api.b.example/albums
        scopes: [read]
trusts:
  - from: a
    to: b
    transitive: false
    subject: { template: "{sub}@a.example" }
    withhold: [email]
