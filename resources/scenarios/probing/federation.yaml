version: 1
name: Probing a chain
description: >-
  A chain with all that its probes need: a second client, a second API, a third domain, a user whom B does not
  know and a user with roles. Run it, then probe it.
domains:
  - id: a
    name: Trust domain A
    server:
      issuer: https://as.a.example
      accessTokenLifetime: 3600
    clients:
      - id: app
        scopes: [read, write]
      - id: rival
        scopes: [read, write]
    users:
      - id: ada
      - id: grace
        claims: { role: admin }
      - id: mallory
  - id: b
    name: Trust domain B
    server:
      issuer: https://as.b.example
      accessTokenLifetime: 60
    apis:
      - id: albums
        resource: https://api.b.example/albums
        scopes: [read, write]
      - id: prints
        resource: https://prints.b.example/orders
        scopes: [read]
  - id: c
    name: Trust domain C
    server:
      issuer: https://as.c.example
    apis:
      - id: frames
        resource: https://api.c.example/frames
        scopes: [read]
trusts:
  - from: a
    to: b
    transitive: false
    namespace: "https://a.example/"
    subject:
      at: receiver
      map: { ada: customer-1815, grace: customer-1906 }
  - from: a
    to: c
    transitive: false
