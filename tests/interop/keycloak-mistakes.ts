const TYPE = 'urn:ietf:params:oauth:token-type:'

/** Mistakes for our client to make at a real Keycloak: the edit, the kind of hop at fault, and a word of the evidence. */
export const MISTAKES: [name: string, edit: object, kind: string, quoted: string][] = [
  ['an unknown client', { on: 'authorization', params: { client_id: 'ap' } }, 'authorization', 'client_id=ap'],
  [
    'a foreign redirect URI',
    { on: 'authorization', params: { redirect_uri: 'https://app.example/cb' } },
    'authorization',
    'https://app.example/cb',
  ],
  ['a misspelt scope', { on: 'authorization', params: { scope: 'openid raed' } }, 'authorization', 'raed'],
  ['the implicit flow', { on: 'authorization', params: { response_type: 'token' } }, 'authorization', 'response_type'],
  [
    'another verifier',
    { on: 'token', params: { code_verifier: 'dBjftJeZ4CVP-mB92K27uhbUJU1p1r_wW1gFWFOEjXk' } },
    'token',
    'code_verifier',
  ],
  ['a changed redirect URI', { on: 'token', params: { redirect_uri: '{value}/' } }, 'token', 'trailing slash'],
  ['a code redeemed twice', { on: 'token', repeat: true }, 'token', 'already'],
  [
    'a wrong secret',
    { on: 'token', headers: { Authorization: `Basic ${btoa('app:Zk4vQ1x8Lm2Tw9Rb')}` } },
    'token',
    'client',
  ],
  [
    'no credentials at the exchange',
    { on: 'token-exchange', headers: { Authorization: null }, params: { client_id: 'app' } },
    'token-exchange',
    'client_secret_basic',
  ],
  [
    'the wrong subject token type',
    { on: 'token-exchange', params: { subject_token_type: `${TYPE}id_token` } },
    'token-exchange',
    'subject_token_type',
  ],
  [
    'an unsupported token type',
    { on: 'token-exchange', params: { requested_token_type: `${TYPE}saml1` } },
    'token-exchange',
    'saml1',
  ],
  [
    'an audience with a slash',
    { on: 'token-exchange', params: { audience: '{value}/' } },
    'token-exchange',
    'trailing slash',
  ],
  [
    'no scope that yields the audience',
    { on: 'token-exchange', params: { scope: null } },
    'token-exchange',
    'audience',
  ],
  [
    'a subject token in quotes',
    { on: 'token-exchange', params: { subject_token: '"{value}"' } },
    'token-exchange',
    'subject_token',
  ],
  [
    'the access token as the grant',
    { on: 'jwt-bearer', params: { assertion: '{home_access_token}' } },
    'jwt-bearer',
    'access_token',
  ],
  ['a grant redeemed twice', { on: 'jwt-bearer', repeat: true }, 'jwt-bearer', 'jti'],
  ['a short grant type', { on: 'jwt-bearer', params: { grant_type: 'jwt-bearer' } }, 'token', 'grant-type:jwt-bearer'],
  ["no scope for the API's token", { on: 'jwt-bearer', params: { scope: null } }, 'jwt-bearer', 'scope'],
  ['the grant at the API', { on: 'resource', headers: { Authorization: 'Bearer {grant}' } }, 'resource', 'grant'],
  [
    'the home token at the API',
    { on: 'resource', headers: { Authorization: 'Bearer {home_access_token}' } },
    'resource',
    '/realms/a',
  ],
]
