version: 1
name: One token for several resources
description: >-
  The client names two resources and gets one token for both. Either API could replay it at the other.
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
