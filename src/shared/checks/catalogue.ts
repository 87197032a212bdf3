import type { CheckInfo, PassiveCheck } from './define'
import * as authorizationRequest from './passive/authorization-request'
import * as authorizationResponse from './passive/authorization-response'
import * as challenge from './passive/challenge'
import * as code from './passive/code'
import * as cors from './passive/cors'
import * as idToken from './passive/id-token'
import * as links from './passive/links'
import * as pkce from './passive/pkce'
import * as resourceMetadata from './passive/resource-metadata'
import * as serverMetadata from './passive/server-metadata'
import * as transport from './passive/transport'

/** Every export of these modules is a check. Bundlers order exports differently, hence the sort. */
function topic<Check extends CheckInfo>(title: string, ...modules: Record<string, Check>[]) {
  return { title, checks: modules.flatMap((module) => Object.values(module).sort((a, b) => (a.id < b.id ? -1 : 1))) }
}

export const PASSIVE_TOPICS = [
  topic<PassiveCheck>('Transport', transport, cors),
  topic<PassiveCheck>('Discovery', challenge, links, resourceMetadata, serverMetadata),
  topic<PassiveCheck>('Sign-in', authorizationRequest, authorizationResponse, pkce, code, idToken),
]

export const PASSIVE_CHECKS = PASSIVE_TOPICS.flatMap(({ checks }) => checks)

export const CHECKS: CheckInfo[] = [...PASSIVE_CHECKS]

const BY_ID = new Map(CHECKS.map((check) => [check.id, check]))

export function checkById(id: string): CheckInfo | undefined {
  return BY_ID.get(id)
}
