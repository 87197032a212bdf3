export const learnRoutes = {}
