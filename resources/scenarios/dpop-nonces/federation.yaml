version: 1
name: DPoP with nonces
description: >-
  The server and the API each want a nonce of their own in the proof, so the client's first try at each is
  turned back.
domains:
  - id: a
    name: Trust domain A
    server:
      issuer: https://as.a.example
      dpopNonce: true
    apis:
      - id: notes
        resource: https://api.a.example/notes
        scopes: [notes.read]
        binding: dpop
        dpopNonce: true
    clients:
      - id: app
    users:
      - id: ada
        claims: { email: ada@a.example }
