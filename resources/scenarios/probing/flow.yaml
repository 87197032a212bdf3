version: 1
request:
  url: https://api.b.example/albums
scope: read
home:
  issuer: https://as.a.example
  scope: read
clients:
  https://as.a.example: { id: app }
  https://as.b.example: { id: app }
login: auto
user: { username: ada }
singleUseGrants: true
probes:
  widerScope: write
  otherResource: https://prints.b.example/orders
  otherAudience: https://as.c.example
  otherClients:
    https://as.a.example: { id: rival }
  unknownUser: { username: mallory }
  privilegedUser: { username: grace }
