version: 1
name: Device code
description: >-
  A device with no browser shows a code. Ada enters it elsewhere and signs in, and the device collects its
  token.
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
