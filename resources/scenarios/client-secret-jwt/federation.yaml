version: 1
name: Client secret as a JWT key
description: >-
  The client proves its secret by signing a JWT with it, so the secret itself never travels.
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
        auth: client_secret_jwt
        clientCredentials: true
