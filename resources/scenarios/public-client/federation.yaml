version: 1
name: Public client
description: >-
  A client with no secret signs Ada in. PKCE alone ties the code to it.
domains:
  - id: a
    name: Trust domain A
    server:
      issuer: https://as.a.example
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
