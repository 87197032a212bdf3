version: 1
name: Downscoping
description: >-
  At home Ada may read, write and administer. Across the boundary that earns only albums.read.
domains:
  - id: a
    name: Trust domain A
    server:
      issuer: https://as.a.example
    clients:
      - id: app
        scopes: [read, write, admin]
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
        scopes: [albums.read, albums.write]
        rules:
          - { method: GET, scope: albums.read }
trusts:
  - from: a
    to: b
    transitive: false
    scopes:
      read: [albums.read]
