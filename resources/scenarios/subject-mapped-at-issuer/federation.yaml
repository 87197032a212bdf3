version: 1
name: Subject mapped at home
description: >-
  The home server puts a pseudonym in the grant, so domain B never learns Ada's own name. Grace has none, and
  cannot cross.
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
      - id: grace
        claims: { email: grace@a.example }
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
    subject:
      at: issuer
      map: { ada: guest-7f3a }
    withhold: ["*"]
