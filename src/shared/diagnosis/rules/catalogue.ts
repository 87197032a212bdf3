import type { Rule } from '../rule'
import { AUDIENCE_RULES } from './audience'
import { AUTHORIZATION_RULES } from './authorization'
import { CHALLENGE_RULES } from './challenge'
import { CLIENT_AUTHENTICATION_RULES } from './client-authentication'
import { CODE_RULES } from './code'
import { workedBefore } from './comparison'
import { DELIVERY_FIRST, DELIVERY_LAST } from './delivery'
import { ISSUER_RULES } from './issuer'
import { PROOF_RULES } from './proof'
import { REGISTRATION_RULES } from './registration'
import { SCOPE_RULES } from './scope'
import { SERVER_METADATA_RULES } from './server-metadata'
import { TIME_RULES } from './time'
import { EXCHANGE_RULES, REQUEST_FORM_RULES } from './token-request'
import { WRONG_TOKEN_RULES } from './wrong-token'

/** Of two causes that weigh the same, the earlier wins. So a rule stands before those that see only its effects. */
export const RULES: Rule[] = [
  ...DELIVERY_FIRST,
  ...CHALLENGE_RULES,
  ...SERVER_METADATA_RULES,
  ...REGISTRATION_RULES,
  ...REQUEST_FORM_RULES,
  ...AUTHORIZATION_RULES,
  ...WRONG_TOKEN_RULES,
  ...CODE_RULES,
  ...CLIENT_AUTHENTICATION_RULES,
  ...PROOF_RULES,
  ...TIME_RULES,
  ...ISSUER_RULES,
  ...AUDIENCE_RULES,
  ...SCOPE_RULES,
  ...EXCHANGE_RULES,
  workedBefore,
  ...DELIVERY_LAST,
]
