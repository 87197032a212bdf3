version: 1
name: A stored refresh token
description: >-
  A public client comes back with a refresh token from an earlier sign-in. The server rotates it.
domains:
  - id: a
    name: Trust domain A
    server:
      issuer: https://as.a.example
      startupTokens:
        - { variable: REFRESH_TOKEN, type: refresh-token, client: app, user: ada, age: 3600 }
    apis:
      - id: notes
        resource: https://api.a.example/notes
        scopes: [notes.read]
    clients:
      - id: app
        auth: none
    users:
      - id: ada
        claims: { email: ada@a.example }
