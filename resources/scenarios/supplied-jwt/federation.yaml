version: 1
name: A supplied JWT as the grant
description: >-
  The client already holds a grant from domain A, as a CI job might. It goes straight to domain B and redeems
  it.
domains:
  - id: a
    name: Trust domain A
    server:
      issuer: https://as.a.example
      grantLifetime: 300
      startupTokens:
        - { variable: GRANT, type: grant, client: app, user: ada, resources: [https://as.b.example] }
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
