import type { Vendor } from './vendor'

// biome-ignore format: one error a line reads as a table
export const keycloak: Vendor = {
  name: 'Keycloak',
  log: 'Read the realm\'s events, or the org.keycloak.events lines of the server log.',
  errors: [
    [/Invalid parameter: redirect_uri/, 'The redirect URI is not registered', 'The client\'s valid redirect URIs do not cover this one.', 'Add it to the client. Behind a proxy, check the scheme and host that the app builds.'],
    [/Incorrect redirect_uri/, 'The redirect URI changed', 'The token request names another redirect URI than the sign-in did.', 'Send the same string in both.'],
    [/Code not valid/, 'The code is spent or stale', 'The code was used before, or is older than the realm allows.', 'Redeem each code once, at once.'],
    [/Invalid client or Invalid client credentials/, 'The client is not accepted', 'The realm has no such client, or the credential is wrong or missing.', 'Check the realm in the URL, the client id and its credentials.'],
    [/Realm does not exist/, 'The realm does not exist', 'The server has no realm by the name in the URL.', 'Correct the name, minding its case.'],
    [/Maximum allowed refresh token reuse exceeded|\bStale token/, 'The refresh token was already used', 'The realm rotates refresh tokens, and this one had been replaced or revoked.', 'Refresh from one place at a time and store each new token.'],
    [/Session not active|Offline user session not found|Session doesn't have required client/, 'The session has ended', 'The session behind the token timed out, or was signed out or lost.', 'Sign in again. If it comes too soon, raise the idle time-out or ask for offline_access.'],
    [/Token is not active/, 'The token is out of date', 'The token has expired or is not valid yet.', 'Get a new one, and check the clocks.'],
    [/Invalid token issuer\. Expected/, 'The server was called by another name', 'Keycloak derives its issuer from the request\'s host, which differs from the token\'s.', 'Fix the hostname option, so that every route gives one issuer.'],
    [/Client is not within the token audience/, 'The subject token is not for this client', 'A client may exchange only tokens that name it in aud.', 'Add an audience mapper for it to the client that gets the first token.'],
    [/Requested audience not available/, 'The audience is not available', 'An exchange can only narrow the audiences that the client\'s scopes already give.', 'Add a client scope that yields this audience, and ask for it.'],
    [/Standard token exchange is not enabled|Client not allowed to exchange/, 'The client may not exchange tokens', 'Token exchange is off for this client.', 'Switch it on in the client\'s capabilities, or grant the permission.'],
    [/No Identity Provider for provided issuer/, 'The realm does not trust the issuer', 'No identity provider of the realm has the assertion\'s iss as its issuer.', 'Add one, with that issuer exactly and its key set.'],
    [/JWT Authorization Grant is not supported for the requested client|Identity Provider is not (allowed for the client|configured for JWT Authorization Grant)/, 'The JWT grant is switched off', 'Both the client and the identity provider must be set up for this grant.', 'Switch it on for both, and list the provider among those that the client may use.'],
    [/Token reuse detected/, 'The assertion was already used', 'The realm remembers each jti until the assertion expires.', 'Get or sign a new assertion for each request.'],
    [/Token expiration is too far in the future|Token was issued too far in the past/, 'The assertion is too long-lived', 'The realm takes only recent, short-lived assertions.', 'Include iat, and use the assertion within a minute or so.'],
    [/Client not enabled to retrieve service account|Public client not allowed to retrieve service account/, 'The client has no service account', 'Client credentials need a confidential client with a service account.', 'Switch on client authentication and service account roles.'],
    [/Client not allowed for direct access grants/, 'The password grant is switched off', 'The client may not send a user\'s password.', 'Use the code flow.'],
    [/Account is not fully set up/, 'The user has something left to do', 'The account has a required action, or an incomplete profile.', 'Have the user sign in through a browser once.'],
    [/Policy '[^']{1,60}' rejected request to client-registration/, 'A registration policy refused the client', 'The realm limits who may register, and with what.', 'Change the named client registration policy, or register the client by hand.'],
    [/[Cc]ookie not found/, 'The sign-in cookie was lost', 'The login form came back without the cookie set when the sign-in began.', 'Use one host name and https throughout, and do not sign in inside a frame.'],
  ],
}
