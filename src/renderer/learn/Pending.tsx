import { ErrorState, LoadingState } from '../ui/states'

export function Pending({ error }: { error?: string }) {
  return error ? (
    <ErrorState title="That did not run" message={error} />
  ) : (
    <LoadingState label="Running it in the lab…" />
  )
}
