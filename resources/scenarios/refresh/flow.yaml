version: 1
request:
  url: https://api.a.example/notes
  resource: https://api.a.example/notes
  scope: notes.read
requests:
  - url: https://calendar.a.example/events
    resource: https://calendar.a.example/events
    scope: calendar.read
scope: notes.read calendar.read
resource: [https://api.a.example/notes, https://calendar.a.example/events]
clients:
  https://as.a.example: { id: app }
login: auto
user: { username: ada }
