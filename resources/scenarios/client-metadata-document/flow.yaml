version: 1
request:
  url: https://api.a.example/notes
clients:
  https://as.a.example: { id: "https://app.example/client.json" }
login: auto
user: { username: ada }
