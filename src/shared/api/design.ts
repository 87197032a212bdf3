export const designRoutes = {}
