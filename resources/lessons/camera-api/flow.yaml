version: 1
request: { url: "https://api.cameras.example/feed" }
home: { issuer: "https://as.guard.example", scope: watch }
clients:
  https://as.guard.example: { id: dashboard }
  https://as.cameras.example: { id: dashboard }
user: { username: ada }
