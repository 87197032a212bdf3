import type { Vendor } from './vendor'

// biome-ignore format: one error a line reads as a table
export const auth0: Vendor = {
  name: 'Auth0',
  log: 'Find the request in the tenant logs of the Auth0 dashboard.',
  errors: [
    [/Callback URL mismatch/i, 'The redirect URI is not registered', 'The application does not list this URI among its allowed callback URLs.', 'Add the exact URI in the application\'s settings.'],
    [/Service not found: /, 'The tenant does not know the audience', 'No API in the tenant has this identifier.', 'Send the API\'s identifier exactly, trailing slash included, or create the API.'],
    [/create a .{1,2}client-grant/i, 'The client may not call this API', 'The application has not been authorized for the API.', 'Authorize it in the API\'s settings, and choose its scopes.'],
    [/Grant type '[^']{1,100}' not allowed for the client/, 'The grant type is switched off', 'The application is not allowed this grant type.', 'Enable it in the application\'s advanced settings.'],
    [/Unknown or invalid refresh token/i, 'The refresh token no longer works', 'It expired or was revoked. With rotation, one reuse revokes its whole family.', 'Refresh from one place at a time and store each new token; sign in again now.'],
    [/Failed to verify code verifier/i, 'The PKCE verifier does not match', 'The verifier is not the one behind the challenge of this sign-in.', 'Keep one verifier for each sign-in, filed under its state.'],
  ],
}
