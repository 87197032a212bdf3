import { auth0 } from './auth0'
import { entra } from './entra'
import { google } from './google'
import { keycloak } from './keycloak'
import { okta } from './okta'

const VENDORS = [entra, okta, auth0, keycloak, google]

export interface VendorError {
  vendor: string
  title: string
  meaning: string
  fix: string
  log: string
}

/** Recognises an error by its code or wording, never by the host, because these servers run under any name. */
export function explainVendorError(text: string): VendorError | undefined {
  for (const { name, log, errors } of VENDORS) {
    const known = errors.find(([pattern]) => pattern.test(text))
    if (known) return { vendor: name, title: known[1], meaning: known[2], fix: known[3], log }
  }
  return undefined
}
