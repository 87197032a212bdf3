version: 1
request:
  url: https://api.saas.example/north/files
clients:
  https://login.saas.example/north: { id: north-app }
login: auto
user: { username: ada }
