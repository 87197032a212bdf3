version: 1
name: Failover between servers
description: >-
  The API names two servers and one of them is down. The client picks one at random, and moves on if it cannot
  connect.
domains:
  - id: a
    name: Trust domain A
    server:
      issuer: https://as.a.example
    apis:
      - id: notes
        resource: https://api.a.example/notes
        scopes: [notes.read]
        discovery: link
        servers: [standby, a]
    clients:
      - id: app
        auth: private_key_jwt
        clientCredentials: true
  - id: standby
    name: Standby server
    server:
      issuer: https://as.standby.example
      offline: true
    clients:
      - id: app
        auth: private_key_jwt
        clientCredentials: true
        scopes: [notes.read]
