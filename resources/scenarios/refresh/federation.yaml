version: 1
name: Refresh to another resource
description: >-
  Ada grants access to two APIs at once. The code buys a token for the first, and the refresh token buys one
  for the second.
domains:
  - id: a
    name: Trust domain A
    server:
      issuer: https://as.a.example
      refreshTokens: true
    apis:
      - id: notes
        resource: https://api.a.example/notes
        scopes: [notes.read]
      - id: calendar
        resource: https://calendar.a.example/events
        scopes: [calendar.read]
    clients:
      - id: app
    users:
      - id: ada
        claims: { email: ada@a.example }
