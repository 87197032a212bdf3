export const captureRoutes = {}
