version: 1
name: Subject mapped at the far server
description: >-
  The grant carries Ada's own name, and domain B looks up its account for her. It has none for Grace.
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
      at: receiver
      map: { ada: customer-1815 }
