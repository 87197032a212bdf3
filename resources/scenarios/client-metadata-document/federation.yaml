version: 1
name: Client ID metadata document
description: >-
  The client's id is a URL. The server fetches its keys and redirect URIs from there, so nothing is registered
  beforehand.
domains:
  - id: a
    name: Trust domain A
    server:
      issuer: https://as.a.example
      clientDocuments:
        - { url: "https://app.example/client.json", client: app }
    apis:
      - id: notes
        resource: https://api.a.example/notes
        scopes: [notes.read]
    clients:
      - id: app
    users:
      - id: ada
        claims: { email: ada@a.example }
