import type { Vendor } from './vendor'

// biome-ignore format: one error a line reads as a table
export const google: Vendor = {
  name: 'Google',
  log: 'Check the OAuth client and its consent screen in the Google Cloud console.',
  errors: [
    [/\bredirect_uri_mismatch\b/, 'The redirect URI is not registered', 'The client does not list this redirect URI, or it changed between the two requests.', 'Add the exact URI to the client, and send the same one both times.'],
    [/Token has been expired or revoked/, 'The refresh token no longer works', 'It was revoked or has lapsed. An app that is still in testing gets tokens that last seven days.', 'Sign in again, and publish the app if it is in testing.'],
    [/Token must be a short-lived token/, 'The assertion\'s times are not accepted', 'The JWT lasts over an hour, or the clock that dated it is wrong.', 'Keep exp within an hour of iat, and set the clock.'],
    [/Invalid JWT Signature/, 'The assertion does not verify', 'The signing key is not an active key of the service account.', 'Use a current key of the account named in iss.'],
    [/unauthorized to retrieve access tokens using this method/, 'Delegation is not granted', 'The service account may not act for users with these scopes.', 'Grant domain-wide delegation to its numeric client id, for every scope asked.'],
    [/\badmin_policy_enforced\b/, 'An administrator blocks the app', 'The user\'s Workspace does not allow this app these scopes.', 'Ask its administrator to trust the app.'],
    [/\borg_internal\b/, 'The app is internal', 'Only accounts of the project\'s own organization may sign in.', 'Use such an account, or make the app external.'],
    [/\bdisallowed_useragent\b/, 'The sign-in ran in a web view', 'Google refuses sign-in from an embedded browser.', 'Open the system browser.'],
    [/\binvalid_rapt\b/, 'The user must sign in again', 'The organization limits how long a Cloud session lasts.', 'Sign in again, or use a service account for unattended work.'],
    [/Malformed auth code/, 'The code was damaged', 'Google\'s codes hold a slash, which is often encoded twice or not decoded.', 'Decode the code from the callback once, and encode it once.'],
    [/The OAuth client was (not found|deleted)/, 'The client does not exist', 'No project has a client with this id.', 'Copy the id again, without stray spaces, or create a new client.'],
  ],
}
