# The design that the realm files beside it were exported from:
#   hopscope reach examples/keycloak/federation.yaml --keycloak examples/keycloak
version: 1
name: Two Keycloak realms
domains:
  - id: a
    server: { issuer: "https://as.a.example", accessTokenLifetime: 300 }
    apis:
      - { id: portal, resource: "https://portal.a.example", scopes: [read] }
    clients:
      - { id: app, auth: client_secret_basic }
    users:
      - { id: ada, groups: [staff], claims: { email: ada@a.example, department: research } }
      - { id: cody, groups: [contractors] }
  - id: b
    server: { issuer: "https://as.b.example", accessTokenLifetime: 300 }
    apis:
      - { id: albums, resource: "http://127.0.0.1:9090/albums", scopes: [albums.read, albums.write] }
trusts:
  - from: a
    to: b
    users: [staff]
    subject: { template: "{sub}@a.example" }
    withhold: [email]
    scopes: { read: [albums.read] }
