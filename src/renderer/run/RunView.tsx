export const RunView = () => null
