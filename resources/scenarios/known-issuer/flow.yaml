version: 1
request:
  url: https://api.a.example/notes
issuer: https://as.a.example
clients:
  https://as.a.example: { id: app }
login: auto
user: { username: ada }
