version: 1
name: Pushed authorization request
description: >-
  The client sends its request straight to the server, and the browser carries only a reference to it.
domains:
  - id: a
    name: Trust domain A
    server:
      issuer: https://as.a.example
      requirePar: true
    apis:
      - id: notes
        resource: https://api.a.example/notes
        scopes: [notes.read]
    clients:
      - id: app
    users:
      - id: ada
        claims: { email: ada@a.example }
