version: 1
request:
  url: https://api.a.example/notes
grant: client_credentials
issuer: https://as.a.example
clients:
  https://as.a.example: { id: app }
