version: 1
name: Vendor quirks
description: >-
  This server has no metadata, refuses resource, wants parameters and a header of its own, and insists on its
  token endpoint as the audience of client JWTs.
domains:
  - id: a
    name: Trust domain A
    server:
      issuer: https://as.a.example
      metadataAt: nowhere
      resourceParameter: rejected
      requires:
        authorizationParams: { connection: staff }
        tokenParams: { tenant: north }
        tokenHeaders: { X-Api-Version: "2" }
        assertionAudience: token_endpoint
    apis:
      - id: notes
        resource: https://api.a.example/notes
        scopes: [notes.read]
        discovery: none
    clients:
      - id: app
    users:
      - id: ada
        claims: { email: ada@a.example }
