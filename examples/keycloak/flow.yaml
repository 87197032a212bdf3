version: 1
title: Two Keycloak realms
request: { url: "http://127.0.0.1:9090/albums" }
scope: albums.read claims
home:
  issuer: http://127.0.0.1:8080/realms/a
  scope: openid read claims
  # Keycloak names the far realm by `audience`, which the client scope `to-b` makes available.
  audience: http://127.0.0.1:8080/realms/b
  exchangeScope: to-b
clients:
  http://127.0.0.1:8080/realms/a: { id: app, secret: "${HOPSCOPE_CLIENT_SECRET}" }
  http://127.0.0.1:8080/realms/b: { id: app, secret: "${HOPSCOPE_CLIENT_SECRET}" }
login: auto
user: { username: ada, password: "${HOPSCOPE_USER_PASSWORD}" }
