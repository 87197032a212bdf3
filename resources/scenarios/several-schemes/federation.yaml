version: 1
name: Several schemes in one challenge
description: >-
  One header offers Negotiate, Basic and Bearer, with a comma inside a quoted value. The client picks Bearer.
domains:
  - id: a
    name: Trust domain A
    server:
      issuer: https://as.a.example
    apis:
      - id: notes
        resource: https://api.a.example/notes
        scopes: [notes.read]
        otherChallenges:
          - Negotiate
          - 'Basic realm="notes, drafts", charset="UTF-8"'
    clients:
      - id: app
    users:
      - id: ada
        claims: { email: ada@a.example }
