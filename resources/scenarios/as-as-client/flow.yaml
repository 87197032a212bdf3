version: 1
request:
  url: https://api.b.example/albums
home:
  issuer: https://as.a.example
  scope: read
  brokered: true
dpop: true
clients:
  https://as.a.example: { id: app }
login: auto
user: { username: ada }
