import type { Vendor } from './vendor'

// biome-ignore format: one error a line reads as a table
export const okta: Vendor = {
  name: 'Okta',
  log: 'Find the request in the System Log of the Okta admin console.',
  errors: [
    [/must be a Login redirect URI/i, 'The redirect URI is not registered', 'The app does not list this URI among its sign-in redirect URIs.', 'Add the exact URI in the app\'s general settings.'],
    [/User is not assigned to the client application/i, 'The user is not assigned to the app', 'Only assigned users and groups may sign in to an app.', 'Assign the user, or one of their groups.'],
    [/Policy evaluation failed for this request/i, 'No access policy matches', 'No rule of the authorization server covers this client, user, grant type and scopes together.', 'Add an access policy and rule that does.'],
    [/not configured for the authorization server resource/i, 'The server does not know the scope', 'A scope is not defined on the authorization server that was called.', 'Define it there, or call the authorization server that has it.'],
    [/Browser requests to the token endpoint must use Proof Key/i, 'A browser called the token endpoint without PKCE', 'A request with an Origin header must use PKCE.', 'Use the code flow with PKCE, or make the request from a server without that header.'],
    [/The authorization code is invalid or has expired/i, 'The code is spent or stale', 'The code was used before, is too old, or comes from another authorization server.', 'Redeem each code once, at once, where it was issued.'],
    [/The refresh token is invalid or expired/i, 'The refresh token no longer works', 'It expired, was revoked, or was replaced by rotation.', 'Store each new refresh token; sign in again when one is refused.'],
    [/client secret supplied for a confidential client is invalid/i, 'The client secret is wrong', 'The secret is not an active one of this app.', 'Copy a current secret from the app\'s settings.'],
    [/not authorized to use the provided grant type/i, 'The grant type is switched off', 'The app is not allowed this grant type.', 'Enable it in the app\'s general settings.'],
  ],
}
