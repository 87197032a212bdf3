version: 1
name: Client secret in the form
description: >-
  The client sends its id and secret in the body of the token request.
domains:
  - id: a
    name: Trust domain A
    server:
      issuer: https://as.a.example
    apis:
      - id: notes
        resource: https://api.a.example/notes
        scopes: [notes.read]
    clients:
      - id: app
        auth: client_secret_post
        clientCredentials: true
