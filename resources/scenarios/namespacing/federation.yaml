version: 1
name: Namespaced claims
description: >-
  Domain B copies the grant's claims under a prefix, so Ada's role at home cannot pass for a role in B.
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
        claims: { role: admin }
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
    namespace: "https://a.example/"
