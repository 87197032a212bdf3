version: 1
order: 3
title: A malicious issuer replays credentials
source: Distributed OAuth
spec: Distributed OAuth §6.3
story: A rogue API names the attacker’s own server, and the client authenticates there. The attacker sends that request on to the real server.
defence: The client signs a JWT addressed to the issuer that it is talking to, and sends no secret.
prize: https://payroll.a.example/salaries
sees: [https://as.evil.example, https://api.evil.example]
runs: [https://as.evil.example, https://api.evil.example/weather]
federation:
  version: 1
  domains:
    - id: a
      name: Trust domain A
      server: { issuer: "https://as.a.example" }
      apis: [{ id: payroll, resource: "https://payroll.a.example/salaries", scopes: [read] }]
      clients:
        - { id: app, auth: client_secret_post, secret: one-secret-for-every-server-7c1e9b, clientCredentials: true }
        - { id: signing-app, auth: private_key_jwt, clientCredentials: true }
    - id: evil
      name: The attacker’s domain
      server: { issuer: "https://as.evil.example" }
      apis: [{ id: rogue, resource: "https://api.evil.example/weather", scopes: [read], discovery: link }]
      clients:
        - { id: app, auth: client_secret_post, secret: one-secret-for-every-server-7c1e9b, clientCredentials: true }
        - { id: signing-app, auth: private_key_jwt, clientCredentials: true }
victim:
  request: { url: "https://api.evil.example/weather" }
  grant: client_credentials
off:
  when: The client sends its secret to whichever server it discovers.
  changes: { flow: { clients: { "*": { id: app } } } }
on:
  when: The client uses `private_key_jwt`.
  changes: { flow: { clients: { "*": { id: signing-app } } } }
attacker:
  - replay: https://as.evil.example/token
    to: https://as.a.example/token
    params: { resource: "https://payroll.a.example/salaries" }
  - { call: "https://payroll.a.example/salaries" }
