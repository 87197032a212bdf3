version: 1
name: Encrypted token
description: >-
  The server encrypts the token to the resource that was named, so only that API can read it.
domains:
  - id: a
    name: Trust domain A
    server:
      issuer: https://as.a.example
    apis:
      - id: notes
        resource: https://api.a.example/notes
        scopes: [notes.read]
        tokenFormat: encrypted
    clients:
      - id: app
    users:
      - id: ada
        claims: { email: ada@a.example }
