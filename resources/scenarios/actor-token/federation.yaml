version: 1
name: Actor token and nested act
description: >-
  An agent acts for Ada with a token that a help desk had already acted on. The grant, and then the far token,
  name both actors in order.
domains:
  - id: a
    name: Trust domain A
    server:
      issuer: https://as.a.example
      startupTokens:
        - variable: ADA_TOKEN
          type: access-token
          client: agent
          user: ada
          scope: read
          claims: { act: { sub: help-desk } }
        - { variable: AGENT_TOKEN, type: access-token, client: agent }
    clients:
      - id: agent
        scopes: [read]
        clientCredentials: true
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
