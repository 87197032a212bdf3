version: 1
request: { url: "https://api.registry.example/artifacts", method: PUT }
home:
  issuer: https://as.ci.example
  subjectToken: ${MAIN_BUILD}
clients:
  https://as.ci.example: { id: runner }
  https://as.registry.example: { id: runner }
