version: 1
request:
  url: https://api.a.example/notes
requests:
  - url: https://api.a.example/notes
    method: POST
    headers: { Content-Type: application/json }
    body: '{"text": "Buy film"}'
clients:
  https://as.a.example: { id: app }
login: auto
user: { username: ada }
