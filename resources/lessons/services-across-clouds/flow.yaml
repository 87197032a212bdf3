version: 1
request: { url: "https://orders.premises.example/orders" }
clients:
  https://as.premises.example: { id: shop }
user: { username: ada }
