export const DesignView = () => null
