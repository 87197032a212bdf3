version: 1
request:
  url: https://api.b.example/albums
home:
  issuer: https://as.a.example
  subjectToken: ${ADA_TOKEN}
  actorToken: ${AGENT_TOKEN}
clients:
  https://as.a.example: { id: agent }
  https://as.b.example: { id: agent }
