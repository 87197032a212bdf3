version: 1
name: Issuer discovery
description: >-
  Knowing only the API, the client learns the server from issuer= in the challenge, registers there and signs
  Ada in.
domains:
  - id: a
    name: Trust domain A
    server:
      issuer: https://as.a.example/issuer1
      registration: true
    apis:
      - id: notes
        resource: https://api.a.example/notes
        scopes: [notes.read]
        discovery: issuer
    users:
      - id: ada
        claims: { email: ada@a.example }
