version: 1
name: A resource changes its issuer
description: >-
  Between two calls the API moves to another server. It refuses the old token, and the client starts again at
  the new issuer.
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
        moves: { to: b, after: 1 }
    clients:
      - id: app
        auth: private_key_jwt
        clientCredentials: true
  - id: b
    name: Trust domain B
    server:
      issuer: https://as.b.example
    clients:
      - id: app
        auth: private_key_jwt
        clientCredentials: true
        scopes: [notes.read]
