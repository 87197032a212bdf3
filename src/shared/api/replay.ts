export const replayRoutes = {}
