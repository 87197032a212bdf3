version: 1
name: Resource server as client
description: >-
  An API in domain A needs an API in domain B to answer Ada. It exchanges her token and redeems the grant
  itself, so her app never sees domain B.
domains:
  - id: a
    name: Trust domain A
    server:
      issuer: https://as.a.example
    apis:
      - id: portal
        resource: https://api.a.example/portal
        scopes: [read]
        calls: [albums]
    clients:
      - id: app
        scopes: [read]
    users:
      - id: ada
        groups: [staff]
        claims: { email: ada@a.example }
      - id: grace
        groups: [staff]
        scopes: [read]
        claims: { email: grace@a.example }
      - id: mallory
        groups: [contractors]
        claims: { email: mallory@contractors.example }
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
    clients: [portal]
    users: [staff]
    subject: { template: "{sub}@a.example" }
    withhold: [email, groups]
expectations:
  - { name: Contractors never reach the albums, user: contractors, api: albums, reach: never }
