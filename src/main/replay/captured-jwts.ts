import type { Step } from '../../shared/analysis/model'
import { withoutQuery } from '../../shared/http/url'
import type { JsonObject } from '../../shared/json'
import { audiencesOf } from '../../shared/tokens/jwt'
import type { Change } from '../client/edits'

type Members = NonNullable<Change['clientAssertion']>['claims']

/** The captured value of each member that is not as it should be. */
function oddMembers(captured: JsonObject, isUsual: Record<string, boolean>): Members {
  const odd = Object.keys(isUsual).filter((name) => !isUsual[name])
  return odd.length > 0 ? (Object.fromEntries(odd.map((name) => [name, captured[name] ?? null])) as Members) : undefined
}

export function assertionChange({ sent, server, client, hop }: Step): Change['clientAssertion'] {
  const captured = sent.clientAssertion?.jwt?.claims
  if (!captured) return undefined
  const [audience, ...more] = audiencesOf(captured)
  const claims = oddMembers(captured, {
    aud: more.length === 0 && [server?.issuer, withoutQuery(hop.request.url)].includes(audience),
    iss: captured.iss === client?.id,
    sub: captured.sub === client?.id,
  })
  return claims && { claims }
}

export function proofChange({ sent, hop: { request } }: Step): Change['proof'] {
  const jwt = sent.proof?.jwt
  if (!jwt?.claims) return undefined
  const header = oddMembers(jwt.header, { typ: jwt.header.typ === 'dpop+jwt' })
  const claims = oddMembers(jwt.claims, {
    htm: jwt.claims.htm === request.method,
    htu: jwt.claims.htu === withoutQuery(request.url),
    ath: !sent.access || jwt.claims.ath !== undefined,
  })
  return header || claims ? { header, claims } : undefined
}
