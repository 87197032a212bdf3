version: 1
request:
  url: https://api.b.example/albums
home:
  issuer: https://as.a.example
  scope: read
clients:
  https://as.a.example: { id: app }
  https://as.b.example: { id: app }
login: auto
user: { username: ada }
