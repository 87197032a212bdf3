export const DiagnoseView = () => null
