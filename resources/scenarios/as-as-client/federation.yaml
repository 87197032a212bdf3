version: 1
name: Authorization server as client
description: >-
  The app asks its own server for a token to an API in domain B. That server makes a grant, redeems it, and
  hands back B's token, bound to the app's key.
domains:
  - id: a
    name: Trust domain A
    server:
      issuer: https://as.a.example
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
        binding: dpop
trusts:
  - from: a
    to: b
    transitive: false
    actingClient: authorization-server
    users: [staff]
    subject: { template: "{sub}@a.example" }
    withhold: [email, groups]
expectations:
  - { name: Contractors never reach the albums, user: contractors, api: albums, reach: never }
