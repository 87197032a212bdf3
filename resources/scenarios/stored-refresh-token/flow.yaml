version: 1
request:
  url: https://api.a.example/notes
grant: refresh_token
refreshToken: ${REFRESH_TOKEN}
clients:
  https://as.a.example: { id: app }
login: auto
user: { username: ada }
