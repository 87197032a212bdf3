version: 1
name: Mapped audience
description: >-
  The server writes an abstract name in aud in place of the resource's URL. The flow declares that mapping, so
  it can be judged.
domains:
  - id: a
    name: Trust domain A
    server:
      issuer: https://as.a.example
    apis:
      - id: notes
        resource: https://api.a.example/notes
        scopes: [notes.read]
        audience: urn:a.example:notes
    clients:
      - id: app
    users:
      - id: ada
        claims: { email: ada@a.example }
