version: 1
name: Selective disclosure
description: >-
  Domain B learns Ada's department. Her e-mail address and date of birth stay at home.
domains:
  - id: a
    name: Trust domain A
    server:
      issuer: https://as.a.example
    clients:
      - id: app
        scopes: [read, write]
    users:
      - id: ada
        claims: { email: ada@a.example, birthdate: "1985-12-10", department: research }
  - id: b
    name: Trust domain B
    server:
      issuer: https://as.b.example
      accessTokenLifetime: 60
    apis:
      - id: albums
        resource: https://api.b.example/albums
        scopes: [read]
trusts:
  - from: a
    to: b
    transitive: false
    withhold: [email, birthdate]
