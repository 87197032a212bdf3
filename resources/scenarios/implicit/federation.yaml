version: 1
name: Implicit grant
description: >-
  The request that the Resource Indicators draft shows. The token comes back in the URL's fragment, which RFC
  9700 advises against.
domains:
  - id: a
    name: Trust domain A
    server:
      issuer: https://as.a.example
      implicit: true
    apis:
      - id: notes
        resource: https://api.a.example/notes
        scopes: [notes.read]
    clients:
      - id: app
        auth: none
    users:
      - id: ada
        claims: { email: ada@a.example }
