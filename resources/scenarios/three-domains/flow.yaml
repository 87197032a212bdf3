version: 1
request:
  url: https://api.c.example/prints
home:
  issuer: https://as.a.example
  scope: read
via:
  - issuer: https://as.b.example
    scope: read
clients:
  https://as.a.example: { id: app }
  https://as.b.example: { id: app }
  https://as.c.example: { id: app }
login: auto
user: { username: ada }
singleUseGrants: true
