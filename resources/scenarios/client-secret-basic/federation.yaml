version: 1
name: Client secret in a Basic header
description: >-
  The client sends its id and secret in the Authorization header.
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
        auth: client_secret_basic
        clientCredentials: true
