/**
 * `credential`: the protocol's own, whose facts are kept. `password`: nothing at all is kept of it.
 * `session`: cookies and the like, which often hold values that are no secret.
 */
export type SecretKind = 'credential' | 'password' | 'session'

export type FieldKind = SecretKind | 'personal' | 'evidence' | 'plain'

const words = (...patterns: string[]) => new RegExp(`(?:^|_)(?:${patterns.join('|')})(?:_?\\d+)?$`)

const KINDS: [FieldKind, RegExp][] = [
  [
    'evidence',
    /^(?:client_id|azp|iss|issuer|aud|audience|resource|scope|scp|redirect_uris?|state|nonce|kid|jti|code_challenge|error|typ|alg|authorization_servers|jwks_uri|htu)$|_(?:type|types|endpoint|supported|method)$/,
  ],
  [
    'password',
    words(
      '\\w*password\\w*',
      '\\w*passwd',
      'pwd?',
      'pass',
      'pass_?(?:code|phrase)',
      '[th]?otp(?:_code)?',
      'otc',
      'pin',
      'answer',
      '(?:mfa|recovery|verification|sms)_code',
      'credentials?',
    ),
  ],
  [
    'credential',
    words(
      '\\w*tokens?',
      '\\w*secrets?',
      'assertion',
      'verifier',
      'jwt',
      'dpop',
      '(?:id_)?token_hint',
      'bearer',
      '(?:device|auth|authorization)_code',
      '(?:api|private|secret|access|subscription|functions|signing)_?key',
      'saml_?response',
      'wresult',
      '(?:token|secret)_(?:value|hash)',
      '(?:auth|client|app)_key',
      'auth_req_id',
    ),
  ],
  [
    'session',
    words(
      '\\w*sess(?:ion)?_?(?:id|code|key)?',
      'cookies?',
      '[cx]srf',
      'ticket',
      'sig',
      'signature',
      'auth',
      'authorization',
      'canary',
      'state_handle',
    ),
  ],
  [
    'personal',
    words(
      '^sub',
      'e?mails?',
      'email_address',
      '^(?:given_|family_|middle_|first_|last_|full_|display_|unique_|nick_?|sur)?name',
      'user_?name',
      '^user(?:_id)?',
      '^login(?:_hint|fmt)?',
      '^identifier',
      'upn',
      '^oid',
      'phone(?:_number)?',
      '^address',
      'birthdate',
      'gender',
      '^picture',
      '^profile',
      '^website',
      'ipaddr',
      'employee_(?:id|number)',
      'ssn',
    ),
  ],
]

const MAX_NAME = 80
const MAX_REMEMBERED = 2000
const remembered = new Map<string, FieldKind>()

/** What a parameter, header, member or claim holds, going by its name in any spelling. */
export function kindOfField(name: string): FieldKind {
  const known = remembered.get(name)
  if (known) return known
  const snake = name
    .slice(-MAX_NAME)
    .replace(/([a-z\d])([A-Z])/g, '$1_$2')
    .toLowerCase()
    .replace(/[^a-z\d]+/g, '_')
    .replace(/^_|_$/g, '')
  const kind = KINDS.find(([, pattern]) => pattern.test(snake))?.[0] ?? 'plain'
  if (remembered.size < MAX_REMEMBERED && name.length <= MAX_NAME) remembered.set(name, kind)
  return kind
}

export function isSecretKind(kind: FieldKind): kind is SecretKind {
  return kind === 'credential' || kind === 'password' || kind === 'session'
}

/** Long and irregular enough that it cannot turn up anywhere by chance. */
export function looksRandom(value: string): boolean {
  if (value.length < 16 || /\s|:\/\//.test(value)) return false
  return (/\d/.test(value) && /[a-z]/i.test(value)) || (value.match(/[a-z][A-Z]/g)?.length ?? 0) > value.length / 8
}
