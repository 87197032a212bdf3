import { errors, type Provider, type TokenEndpointGrantContext } from 'oidc-provider'
import { checkDpopReplay, validateDpop } from 'oidc-provider/lib/helpers/grants.js'
import { thumbprintOf } from '../../../shared/tokens/jwk'
import { decodeJwt } from '../../../shared/tokens/jwt'
import { patched } from '../patch'
import { peerCertificate, toDescription } from '../site/http'
import { OAuthError } from '../site/oauth-error'
import type { Authority } from './authority'
import { authorizationCode } from './grants/authorization-code'
import { clientCredentials } from './grants/client-credentials'
import { deviceCode } from './grants/device-code'
import { jwtBearer } from './grants/jwt-bearer'
import { refreshToken } from './grants/refresh-token'
import { tokenExchange } from './grants/token-exchange'
import type { TokenRequest } from './token-response'

// oidc-provider authenticates the client and checks its proof. The grants are ours, because the federation's policy
// decides them, a token may have several audiences, and each validation can be left out.
export const GRANT_TYPES = [authorizationCode, refreshToken, clientCredentials, deviceCode, tokenExchange, jwtBearer]

/** Runs our code inside oidc-provider, which shows only errors of its own kind. */
export async function inProvider<T>(work: () => T | Promise<T>): Promise<T> {
  try {
    return await work()
  } catch (error) {
    if (!(error instanceof OAuthError)) throw error
    throw new errors.CustomOIDCProviderError(error.code, toDescription(error.message))
  }
}

export function requireParams(wanted: Record<string, string> | undefined, read: (name: string) => unknown): void {
  const missing = Object.entries(wanted ?? {}).find(([name, value]) => read(name) !== value)
  if (missing) throw new OAuthError('invalid_request', `This server requires \`${missing[0]}\`, with the agreed value.`)
}

async function provenKey({ skips }: Authority, ctx: TokenEndpointGrantContext): Promise<string | undefined> {
  if (skips('dpop-proof')) return thumbprintOf(decodeJwt(ctx.get('dpop'))?.header.jwk)
  const { provider, client } = ctx.oidc
  const proof = await validateDpop(provider, ctx)
  await checkDpopReplay(provider, ctx, proof, client.clientId, errors.InvalidDpopProof)
  return proof?.thumbprint
}

async function readRequest(authority: Authority, ctx: TokenEndpointGrantContext): Promise<TokenRequest> {
  const { body = {}, client } = ctx.oidc
  // A parameter with no value counts as absent (RFC 6749 §3.1).
  const fields = Object.entries(body).flatMap(([name, value]) => [value].flat().map((item) => [name, String(item)]))
  const params = new URLSearchParams(fields.filter(([, value]) => value))
  requireParams(authority.options.requires?.tokenParams, (name) => params.get(name))
  requireParams(authority.options.requires?.tokenHeaders, (name) => ctx.get(name))
  return {
    params,
    client: client.clientId,
    isPublic: client.clientAuthMethod === 'none',
    proofKey: await provenKey(authority, ctx),
    certificate: peerCertificate(ctx.req)?.thumbprint,
  }
}

export function registerGrantTypes(authority: Authority, provider: Provider): void {
  const { tokenResponse, exchangeResponse } = authority.options.issues ?? {}
  for (const grant of GRANT_TYPES) {
    const handle = (ctx: TokenEndpointGrantContext) =>
      inProvider(async () => {
        const answer = await grant.respond(authority, await readRequest(authority, ctx), provider)
        ctx.body = patched(answer, grant === tokenExchange ? exchangeResponse : tokenResponse)
        ctx.set('Pragma', 'no-cache')
      })
    provider.registerGrantType(grant.name, handle, [...grant.parameters, 'scope', 'resource'], ['resource', 'audience'])
  }
}
