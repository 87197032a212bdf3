/** A problem that the user can put right. Its message is shown as it is, with no stack trace (exit status 2). */
export class InputError extends Error {
  override name = 'InputError'
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error)
}
