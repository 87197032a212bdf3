version: 1
name: DPoP
description: >-
  The token is bound to a key of the client, which proves that key with every request.
domains:
  - id: a
    name: Trust domain A
    server:
      issuer: https://as.a.example
    apis:
      - id: notes
        resource: https://api.a.example/notes
        scopes: [notes.read]
        binding: dpop
    clients:
      - id: app
    users:
      - id: ada
        claims: { email: ada@a.example }
