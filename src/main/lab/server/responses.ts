import type { KoaContextWithOIDC } from 'oidc-provider'
import { isJsonObject, type JsonObject } from '../../../shared/json'
import { TOKEN_TYPE } from '../../../shared/oauth'
import { patched } from '../patch'
import type { Authority } from './authority'
import { introspect, revoke } from './token-status'

type Finisher = (authority: Authority, ctx: KoaContextWithOIDC, body: JsonObject) => void

const DEVICE_POLL_SECONDS = 1

/** oidc-provider knows none of our tokens, and turns JWTs away once it has authenticated the caller. */
function authenticatedCaller(ctx: KoaContextWithOIDC, body: JsonObject): string | undefined {
  return ctx.status === 200 || body.error === 'unsupported_token_type' ? ctx.oidc.client?.clientId : undefined
}

function answer(ctx: KoaContextWithOIDC, body: JsonObject | ''): void {
  ctx.status = 200
  ctx.remove('WWW-Authenticate')
  ctx.body = body
}

/** What the lab adds to oidc-provider's answer, by its name for the route. */
const FINISHERS: Record<string, Finisher> = {
  discovery({ site, domain, options }, ctx, body) {
    const chains = [...site.policy.trustsFrom(domain.id)].length > 0
    const own = {
      issuer: body.issuer,
      ...body,
      scopes_supported: ['openid', 'offline_access', ...site.policy.scopesOf(domain.id)],
      response_types_supported: options.implicit ? ['code', 'token'] : ['code'],
      grant_types_supported: [...[body.grant_types_supported].flat(), ...(options.implicit ? ['implicit'] : [])],
      identity_chaining_requested_token_types_supported: chains ? [TOKEN_TYPE.jwt, TOKEN_TYPE.idJag] : undefined,
    }
    ctx.body = patched(own, options.metadata)
  },
  jwks({ key }, ctx) {
    ctx.body = { keys: [key.publicJwk] }
    ctx.type = 'application/jwk-set+json'
  },
  introspection(authority, ctx, body) {
    const caller = authenticatedCaller(ctx, body)
    const admitted = caller && ctx.oidc.client?.clientAuthMethod !== 'none'
    if (admitted || authority.skips('introspection-caller')) {
      answer(ctx, introspect(authority, String(ctx.oidc.body?.token), caller))
    } else if (caller) {
      ctx.status = 401
      ctx.body = { error: 'invalid_client', error_description: 'A public client may not introspect.' }
    }
  },
  revocation(authority, ctx, body) {
    const caller = authenticatedCaller(ctx, body)
    if (!caller) return
    revoke(authority, String(ctx.oidc.body?.token), caller)
    answer(ctx, '')
  },
  pushed_authorization_request({ options }, ctx, body) {
    if (body.request_uri) ctx.body = { ...body, expires_in: options.parLifetime ?? body.expires_in }
  },
  device_authorization(_, ctx, body) {
    if (body.device_code) ctx.body = { ...body, interval: DEVICE_POLL_SECONDS }
  },
  token({ skips }, ctx, body) {
    const refusal = /^invalid_(grant|request|target|scope)$/.test(String(body.error))
    if (refusal && skips('error-codes')) ctx.body = { ...body, error: 'access_denied' }
  },
}

export function finishResponse(authority: Authority, ctx: KoaContextWithOIDC): void {
  if (ctx.method === 'OPTIONS') return
  FINISHERS[ctx.oidc?.route]?.(authority, ctx, isJsonObject(ctx.body) ? ctx.body : {})
}
