version: 1
name: The e-mail client
domains:
  - id: provider
    name: Identity provider
    server: { issuer: "https://id.mail.example" }
    clients: [{ id: mail-app, scopes: [calendar.read] }]
    users: [{ id: ada, claims: { email: ada@mail.example } }]
  - id: calendar
    name: Calendar service
    server: { issuer: "https://as.calendar.example", accessTokenLifetime: 60, registration: true }
    apis: [{ id: events, resource: "https://api.calendar.example/events", scopes: [calendar.read] }]
trusts:
  - { from: provider, to: calendar, transitive: false, subject: { template: "{email}" } }
