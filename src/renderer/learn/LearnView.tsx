export const LearnView = () => null
