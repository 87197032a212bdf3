version: 1
name: SAML assertion as the subject
description: >-
  Ada signed in by SAML. The client exchanges the signed assertion for a grant to the other domain.
domains:
  - id: a
    name: Trust domain A
    server:
      issuer: https://as.a.example
      startupTokens:
        - { variable: SAML_ASSERTION, type: saml, client: app, user: ada }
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
