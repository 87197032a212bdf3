version: 1
name: Distributed OAuth
description: >-
  The API names itself and its server in Link headers, and the client gets a token that is tied to that
  resource URI.
domains:
  - id: a
    name: Trust domain A
    server:
      issuer: https://as.a.example
    apis:
      - id: notes
        resource: https://api.a.example/notes
        scopes: [notes.read]
        discovery: link
    clients:
      - id: app
        auth: private_key_jwt
        clientCredentials: true
