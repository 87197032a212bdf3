version: 1
request: { url: "https://api.calendar.example/events" }
home:
  issuer: https://id.mail.example
  scope: openid
  subjectTokenType: urn:ietf:params:oauth:token-type:id_token
clients:
  https://id.mail.example: { id: mail-app }
user: { username: ada }
