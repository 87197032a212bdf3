version: 1
request:
  url: https://api.b.example/albums
grant: jwt_bearer
assertion: ${GRANT}
clients:
  https://as.b.example: { id: app }
