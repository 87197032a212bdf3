version: 1
name: Three domains
description: >-
  Ada crosses two boundaries, from her company through a photo service to its print shop. Contractors get as
  far as the photos, and the photo service's own users cannot reach the company.
domains:
  - id: a
    name: Trust domain A
    server:
      issuer: https://as.a.example
    apis:
      - id: wiki
        resource: https://api.a.example/wiki
        scopes: [write]
    clients:
      - id: app
        scopes: [read, write]
      - id: kiosk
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
    clients:
      - id: gallery
    users:
      - id: bob
        groups: [staff]
  - id: c
    name: Trust domain C
    server:
      issuer: https://as.c.example
      accessTokenLifetime: 60
    apis:
      - id: prints
        resource: https://api.c.example/prints
        scopes: [read]
trusts:
  - from: a
    to: b
    clients: [app]
    transitive: false
    subject: { template: "{sub}@a.example" }
    withhold: [email]
  - from: b
    to: c
    users: [staff]
    transitive: true
    withhold: [groups]
expectations:
  - { name: Contractors never order prints, user: contractors, api: prints, reach: never }
  - { name: The kiosk stays at home, client: kiosk, api: albums, reach: never }
  - { name: Ada can order prints, user: ada, client: app, api: prints, reach: always }
