version: 1
name: Certificate-bound token
description: >-
  The token carries the thumbprint of the client's TLS certificate, and the API takes it only over a
  connection with that certificate.
domains:
  - id: a
    name: Trust domain A
    server:
      issuer: https://as.a.example
    apis:
      - id: notes
        resource: https://api.a.example/notes
        scopes: [notes.read]
        binding: mtls
    clients:
      - id: app
        auth: tls_client_auth
        clientCredentials: true
