version: 1
request:
  url: https://api.a.example/notes
login: auto
user: { username: ada }
