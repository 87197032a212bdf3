version: 1
name: The draft's invalid_resource
description: >-
  This server follows the Resource Indicators draft. It takes one resource at a time, and refuses any that it
  does not know with invalid_resource. Switch on a resource fault to see it.
domains:
  - id: a
    name: Trust domain A
    server:
      issuer: https://as.a.example
      resourceParameter: single
      resourceError: invalid_resource
    apis:
      - id: notes
        resource: https://api.a.example/notes
        scopes: [notes.read]
    clients:
      - id: app
    users:
      - id: ada
        claims: { email: ada@a.example }
