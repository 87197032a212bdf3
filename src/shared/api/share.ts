export const shareRoutes = {}
