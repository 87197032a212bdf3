version: 1
name: The camera API
domains:
  - id: guard
    name: Security partner
    server: { issuer: "https://as.guard.example" }
    clients: [{ id: dashboard, scopes: [watch] }]
    users:
      - { id: ada, claims: { billing_address: 1 Sample Street } }
      - { id: mallory }
  - id: cameras
    name: Camera maker
    server: { issuer: "https://as.cameras.example", accessTokenLifetime: 60 }
    apis: [{ id: feed, resource: "https://api.cameras.example/feed", scopes: [camera.view] }]
trusts:
  - from: guard
    to: cameras
    transitive: false
    subject: { at: receiver, map: { ada: customer-4711 } }
    withhold: [billing_address]
    scopes: { watch: [camera.view] }
