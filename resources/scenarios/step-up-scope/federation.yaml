version: 1
name: Step-up for a wider scope
description: >-
  Reading works. Writing gets insufficient_scope, so the client signs in again for the scope that the
  challenge names.
domains:
  - id: a
    name: Trust domain A
    server:
      issuer: https://as.a.example
    apis:
      - id: notes
        resource: https://api.a.example/notes
        scopes: [notes.read, notes.write]
        rules:
          - { method: GET, scope: notes.read }
          - { method: POST, scope: notes.write }
    clients:
      - id: app
    users:
      - id: ada
        claims: { email: ada@a.example }
