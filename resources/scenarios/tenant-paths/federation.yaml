version: 1
name: Tenants on one host
description: >-
  Two tenants share both hosts, and only paths tell their issuers and their APIs apart.
domains:
  - id: north
    name: Tenant North
    server:
      issuer: https://login.saas.example/north
      metadataAt: oauth
    apis:
      - id: north-files
        resource: https://api.saas.example/north/files
        scopes: [files.read]
    clients:
      - id: north-app
    users:
      - id: ada
  - id: south
    name: Tenant South
    server:
      issuer: https://login.saas.example/south
      metadataAt: oauth
    apis:
      - id: south-files
        resource: https://api.saas.example/south/files
        scopes: [files.read]
    clients:
      - id: south-app
    users:
      - id: grace
