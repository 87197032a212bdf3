version: 1
request:
  url: https://api.a.example/notes
dpop: true
clients:
  https://as.a.example: { id: app }
login: auto
user: { username: ada }
