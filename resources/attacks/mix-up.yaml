version: 1
order: 13
title: Mix-up
source: OAuth security practice
spec: RFC 9700 §4.4
story: The attacker’s server sends Ada on to the real sign-in page. The client takes the code for the attacker’s, and brings it there with its PKCE verifier.
defence: The response names its server in `iss`, and the client compares that with the server that it asked.
prize: https://mail.a.example/inbox
sees: [https://as.evil.example, https://api.evil.example]
runs: [https://as.evil.example, https://api.evil.example/weather]
federation:
  version: 1
  domains:
    - id: a
      name: Trust domain A
      server: { issuer: "https://as.a.example" }
      apis: [{ id: mail, resource: "https://mail.a.example/inbox", scopes: [read] }]
      clients: [{ id: app, auth: none }]
      users: [{ id: ada, claims: { email: ada@a.example } }]
    - id: evil
      name: The attacker’s domain
      server:
        issuer: https://as.evil.example
        metadata: { authorization_endpoint: "https://as.a.example/authorize" }
      apis: [{ id: rogue, resource: "https://api.evil.example/weather", scopes: [read], discovery: issuer }]
      clients: [{ id: app, auth: none }]
victim:
  request: { url: "https://api.evil.example/weather" }
  clients: { "https://as.evil.example": { id: app } }
  # Like many clients, this one sends no `resource`, which would have given the trick away.
  servers: { "https://as.evil.example": { omitResource: true } }
off:
  when: The client does not look at `iss`.
  overrides: [response-issuer]
on:
  when: The client checks `iss`.
attacker:
  - replay: https://as.evil.example/token
    to: https://as.a.example/token
    params: { resource: "https://mail.a.example/inbox" }
  - { call: "https://mail.a.example/inbox" }
