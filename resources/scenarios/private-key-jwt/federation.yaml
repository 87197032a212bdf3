version: 1
name: Private key JWT
description: >-
  The client signs a JWT that is addressed to the issuer. The server holds only its public key.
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
        auth: private_key_jwt
        clientCredentials: true
