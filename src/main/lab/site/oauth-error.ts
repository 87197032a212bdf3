import type { Decision } from '../../../shared/federation/refusal'

/** A refusal on the wire. Its message becomes `error_description`. */
export class OAuthError extends Error {
  constructor(
    readonly code: string,
    description: string,
    /** Further parameters for an API's challenge. */
    readonly params: Record<string, string | undefined> = {},
  ) {
    super(description)
  }
}

/** What the policy granted; its refusal is thrown. */
export function allowed<Granted>(decision: Decision<Granted>): Granted {
  if (decision.allowed) return decision
  throw new OAuthError(decision.error, decision.reason)
}

export function required(params: URLSearchParams, name: string): string {
  const value = params.get(name)
  if (!value) throw new OAuthError('invalid_request', `The parameter \`${name}\` is missing.`)
  return value
}
