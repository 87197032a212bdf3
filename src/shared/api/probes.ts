export const probeRoutes = {}
