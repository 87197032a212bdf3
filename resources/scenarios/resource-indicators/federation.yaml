version: 1
name: Resource indicators
description: >-
  One server protects two APIs. The client names the one that it wants in resource, and the token is good
  there alone.
domains:
  - id: a
    name: Trust domain A
    server:
      issuer: https://as.a.example
    apis:
      - id: notes
        resource: https://api.a.example/notes
        scopes: [notes.read]
      - id: calendar
        resource: https://calendar.a.example/events
        scopes: [calendar.read]
    clients:
      - id: app
    users:
      - id: ada
        claims: { email: ada@a.example }
