import { ASSERTION_FAULTS } from './assertion'
import { CLIENT_AUTHENTICATION_FAULTS } from './client-authentication'
import { CLOCKS_FAULTS } from './clocks'
import { CONNECTION_FAULTS } from './connection'
import { DISCOVERY_FAULTS } from './discovery'
import { EXCHANGE_FAULTS } from './exchange'
import type { Fault } from './fault'
import { KEYS_FAULTS } from './keys'
import { POSSESSION_FAULTS } from './possession'
import { RESOURCE_FAULTS } from './resource'
import { SIGN_IN_FAULTS } from './sign-in'

export const FAULTS: Fault[] = [
  ...DISCOVERY_FAULTS,
  ...SIGN_IN_FAULTS,
  ...CLIENT_AUTHENTICATION_FAULTS,
  ...RESOURCE_FAULTS,
  ...EXCHANGE_FAULTS,
  ...ASSERTION_FAULTS,
  ...KEYS_FAULTS,
  ...CLOCKS_FAULTS,
  ...CONNECTION_FAULTS,
  ...POSSESSION_FAULTS,
]
