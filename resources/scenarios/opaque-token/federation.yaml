version: 1
name: Opaque token and introspection
description: >-
  The token is a random string. The API asks the server what it means.
domains:
  - id: a
    name: Trust domain A
    server:
      issuer: https://as.a.example
    apis:
      - id: notes
        resource: https://api.a.example/notes
        scopes: [notes.read]
        tokenFormat: opaque
    clients:
      - id: app
    users:
      - id: ada
        claims: { email: ada@a.example }
