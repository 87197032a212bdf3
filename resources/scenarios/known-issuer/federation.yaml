version: 1
name: A known issuer wins
description: >-
  The challenge names a stranger's server. The client was given the issuer in advance, so it never goes there.
domains:
  - id: a
    name: Trust domain A
    server:
      issuer: https://as.a.example
    apis:
      - id: notes
        resource: https://api.a.example/notes
        scopes: [notes.read]
        discovery: issuer
        challenge: { issuer: "https://as.stranger.example" }
    clients:
      - id: app
    users:
      - id: ada
        claims: { email: ada@a.example }
  - id: stranger
    name: A stranger
    server:
      issuer: https://as.stranger.example
      registration: true
