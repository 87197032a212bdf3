version: 1
name: Mutual TLS, self-signed
description: >-
  The client authenticates in the TLS handshake, with a self-signed certificate that it registered.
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
        auth: self_signed_tls_client_auth
        clientCredentials: true
