import type { Rule } from '../rule'
import { AS_STATED_RULES, byPolicy } from './as-stated'
import { API_AUDIENCE_RULES } from './audience-at-api'
import { SERVER_AUDIENCE_RULES } from './audience-at-server'
import { AUTHORIZATION_RULES } from './authorization'
import { CHALLENGE_RULES, foreignMetadata } from './challenge'
import { CLIENT_AUTHENTICATION_RULES } from './client-authentication'
import { CODE_RULES } from './code'
import { workedBefore } from './comparison'
import { DELIVERY_FIRST, DELIVERY_LAST } from './delivery'
import { ISSUER_RULES } from './issuer'
import { ODD_ANSWER_RULES } from './odd-answer'
import { PROOF_RULES } from './proof'
import { REGISTRATION_RULES } from './registration'
import { SCOPE_RULES } from './scope'
import { SERVER_METADATA_RULES } from './server-metadata'
import { SPENT_RULES } from './spent'
import { TARGET_RULES } from './target'
import { TIME_RULES } from './time'
import { EXCHANGE_RULES, REQUEST_FORM_RULES } from './token-request'
import { newTokenUnused, sharedSecretSignature, TOKEN_SHAPE_RULES, tokenNotSendable } from './token-shape'
import { WRONG_TOKEN_RULES } from './wrong-token'

/** Of two causes that weigh the same, the earlier wins. So a rule stands before those that see only its effects. */
export const RULES: Rule[] = [
  ...ODD_ANSWER_RULES,
  tokenNotSendable,
  ...DELIVERY_FIRST,
  ...CHALLENGE_RULES,
  ...SERVER_METADATA_RULES,
  foreignMetadata,
  ...REGISTRATION_RULES,
  ...REQUEST_FORM_RULES,
  ...AUTHORIZATION_RULES,
  ...WRONG_TOKEN_RULES,
  ...TOKEN_SHAPE_RULES,
  ...CODE_RULES,
  ...SPENT_RULES,
  ...CLIENT_AUTHENTICATION_RULES,
  ...PROOF_RULES,
  newTokenUnused,
  ...TIME_RULES,
  ...ISSUER_RULES,
  ...TARGET_RULES,
  ...SERVER_AUDIENCE_RULES,
  ...API_AUDIENCE_RULES,
  ...SCOPE_RULES,
  ...EXCHANGE_RULES,
  ...AS_STATED_RULES,
  workedBefore,
  sharedSecretSignature,
  ...DELIVERY_LAST,
  byPolicy,
]
