version: 1
name: Services across clouds
domains:
  - id: premises
    name: Data centre
    server: { issuer: "https://as.premises.example" }
    apis: [{ id: orders, resource: "https://orders.premises.example/orders", scopes: [order], calls: [stock] }]
    clients: [{ id: shop }]
    users: [{ id: ada }]
  - id: east
    name: First cloud
    server: { issuer: "https://as.east.example", accessTokenLifetime: 60 }
    apis: [{ id: stock, resource: "https://stock.east.example/stock", scopes: [order], calls: [shipping] }]
  - id: west
    name: Second cloud
    server: { issuer: "https://as.west.example", accessTokenLifetime: 60 }
    apis: [{ id: shipping, resource: "https://shipping.west.example/labels", scopes: [order] }]
trusts:
  - { from: premises, to: east, clients: [orders], transitive: false, subject: { template: "{sub}@premises.example" } }
  - { from: east, to: west, clients: [stock], transitive: true }
