version: 1
name: Resource metadata at the well-known path
description: >-
  The challenge names nothing, so the client looks for RFC 9728 metadata at the well-known path, and finds the
  server by the OpenID fallback.
domains:
  - id: a
    name: Trust domain A
    server:
      issuer: https://as.a.example
      metadataAt: openid
    apis:
      - id: notes
        resource: https://api.a.example/notes
        scopes: [notes.read]
        discovery: well-known
    clients:
      - id: app
    users:
      - id: ada
        claims: { email: ada@a.example }
