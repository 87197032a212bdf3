version: 1
name: Mutual TLS
description: >-
  The client authenticates in the TLS handshake, with a certificate from a CA that the server trusts.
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
        auth: tls_client_auth
        clientCredentials: true
