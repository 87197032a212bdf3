version: 1
name: Step-up for a stronger sign-in
description: >-
  A password is not enough for this API. Its challenge names acr_values and max_age, and Ada signs in again
  with a second factor.
domains:
  - id: a
    name: Trust domain A
    server:
      issuer: https://as.a.example
    apis:
      - id: notes
        resource: https://api.a.example/notes
        scopes: [notes.read]
        rules:
          - { acr: mfa, maxAge: 300 }
    clients:
      - id: app
    users:
      - id: ada
        claims: { email: ada@a.example }
