version: 1
name: Identity assertion grant (ID-JAG)
description: >-
  Enterprise single sign-on to an API. The identity provider turns Ada's ID token into an ID-JAG, which only
  this client can redeem.
domains:
  - id: a
    name: Trust domain A
    server:
      issuer: https://as.a.example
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
    clients:
      - id: app-at-b
trusts:
  - from: a
    to: b
    transitive: false
