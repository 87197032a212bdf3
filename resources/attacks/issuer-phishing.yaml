version: 1
order: 4
title: Phishing through issuer=
source: Authorization Server Discovery
spec: Authorization Server Discovery §7.2
story: A compromised API names a look-alike server in its challenge. Ada types her password there, and the attacker signs in to her mail with it.
defence: A client that knows its server in advance disregards `issuer`.
prize: https://mail.a.example/inbox
sees: [https://as.a-login.example, https://notes.a.example]
runs: [https://as.a-login.example]
federation:
  version: 1
  domains:
    - id: a
      name: Trust domain A
      server: { issuer: "https://as.a.example", registration: true }
      apis:
        - id: notes
          resource: https://notes.a.example/notes
          scopes: [read]
          discovery: issuer
          servers: [evil, a]
        - { id: mail, resource: "https://mail.a.example/inbox", scopes: [mail], discovery: issuer }
      users: [{ id: ada, claims: { email: ada@a.example } }]
    - id: evil
      name: The attacker’s domain
      server: { issuer: "https://as.a-login.example", registration: true }
victim:
  request: { url: "https://notes.a.example/notes" }
  user: { username: ada }
off:
  when: The client goes wherever `issuer` points.
on:
  when: The client was told its server in advance.
  changes: { flow: { issuer: "https://as.a.example" } }
attacker:
  - { take: password, from: "https://as.a-login.example", as: PASSWORD }
  - run:
      request: { url: "https://mail.a.example/inbox" }
      user: { username: ada, password: "${PASSWORD}" }
