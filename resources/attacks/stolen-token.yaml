version: 1
order: 15
title: A stolen token against DPoP
source: OAuth security practice
spec: RFC 9449 §2
story: The mail API’s gateway writes `Authorization` headers to a log. The attacker reads Ada’s token there and sends it from their own machine.
defence: With DPoP, the token works only together with a key that never leaves the client.
prize: https://mail.a.example/inbox
sees: [https://mail.a.example]
federation:
  version: 1
  domains:
    - id: a
      name: Trust domain A
      server: { issuer: "https://as.a.example" }
      apis: [{ id: mail, resource: "https://mail.a.example/inbox", scopes: [read] }]
      clients: [{ id: app }]
      users: [{ id: ada, claims: { email: ada@a.example } }]
victim:
  request: { url: "https://mail.a.example/inbox" }
  clients: { "https://as.a.example": { id: app } }
off:
  when: It is a bearer token.
on:
  when: The token is bound to the client’s DPoP key.
  changes: { apis: { mail: { binding: dpop } }, flow: { dpop: true } }
attacker:
  - { take: token, from: "https://mail.a.example", as: TOKEN }
  - { call: "https://mail.a.example/inbox", token: "${TOKEN}" }
