import { randomBytes, X509Certificate } from 'node:crypto'
import { exportJWK } from 'jose'
import { type Configuration, type KoaContextWithOIDC, Provider } from 'oidc-provider'
import { escapeMarkup } from '../../../shared/markup'
import { CLIENT_AUTH_METHODS } from '../../../shared/oauth'
import { usesCertificates } from '../site/hosts'
import { basePath, peerCertificate } from '../site/http'
import { randomText } from '../site/keys'
import { ROUTES } from '../site/site'
import { MemoryAdapter, PushedRequestAdapter } from './adapter'
import type { Authority } from './authority'
import {
  CONSENT_LIFETIME,
  checkRequest,
  grantRequest,
  IMPLICIT_MODE,
  ORIGINAL_REQUEST,
  registerImplicitMode,
} from './authorization-request'
import { fetchForProvider } from './client-documents'
import { clientSettings, weakenClientChecks } from './client-registry'
import { alert, page, withButton } from './pages'
import { finishResponse } from './responses'
import { ACR, SIGN_IN_PATH, signInPolicy } from './sign-in'
import { registerGrantTypes } from './token-endpoint'

function features({ site, issuer, options }: Authority): Configuration['features'] {
  const { federation } = site.policy
  const mutualTls = usesCertificates(federation)
  const show = (ctx: KoaContextWithOIDC, title: string, content: string) => {
    ctx.body = page(issuer, title, content)
  }
  return {
    devInteractions: { enabled: false },
    userinfo: { enabled: false },
    rpInitiatedLogout: { enabled: false },
    resourceIndicators: { enabled: false },
    clientCredentials: { enabled: true },
    introspection: { enabled: true },
    revocation: { enabled: true },
    registration: { enabled: options.registration ?? false, issueRegistrationAccessToken: false },
    pushedAuthorizationRequests: { enabled: true, requirePushedAuthorizationRequests: options.requirePar ?? false },
    dPoP: { enabled: true, ...(options.dpopNonce && { nonceSecret: randomBytes(32), requireNonce: () => true }) },
    clientIdMetadataDocument: {
      enabled: federation.domains.some(({ server }) => server.clientDocuments?.length),
      ack: 'draft-03',
    },
    mTLS: {
      enabled: mutualTls,
      tlsClientAuth: mutualTls,
      selfSignedTlsClientAuth: mutualTls,
      certificateBoundAccessTokens: mutualTls,
      getCertificate(ctx) {
        const raw = peerCertificate(ctx.req)?.raw
        return raw && new X509Certificate(raw)
      },
      certificateAuthorized: (ctx) => peerCertificate(ctx.req)?.trusted ?? false,
      certificateSubjectMatches: (ctx, _property, expected) => `CN=${peerCertificate(ctx.req)?.name}` === expected,
    },
    deviceFlow: {
      enabled: true,
      userCodeInputSource: (ctx, form, _out, error) =>
        show(ctx, 'Enter the code on your device', alert(error && 'That did not work.') + withButton(form, 'Continue')),
      userCodeConfirmSource: (ctx, form, _client, _device, code) =>
        show(ctx, 'Is this your device?', `<p>It should show ${escapeMarkup(code)}.</p>${withButton(form, 'Yes')}`),
      successSource: (ctx) => show(ctx, 'Your device is signed in', '<p>You can close this page.</p>'),
    },
  }
}

async function configure(authority: Authority): Promise<Configuration> {
  const { site, domain, issuer, options, key, skips } = authority
  const mutualTls = usesCertificates(site.policy.federation)
  // Servers on 127.0.0.1 share their cookies, whatever the port.
  const cookie = (name: string) => `${domain.id}.${name}`
  return {
    ...clientSettings(authority),
    adapter: (model) =>
      model === 'PushedAuthorizationRequest'
        ? new PushedRequestAdapter(options.parLifetime, !skips('request-uri'))
        : new MemoryAdapter(),
    features: features(authority),
    routes: ROUTES,
    jwks: { keys: [{ ...(await exportJWK(key.pair.privateKey)), ...key.publicJwk }] },
    cookies: {
      keys: [randomText()],
      names: { session: cookie('session'), interaction: cookie('sign-in'), resume: cookie('resume') },
    },
    clientAuthMethods: CLIENT_AUTH_METHODS.filter((method) => mutualTls || !method.endsWith('tls_client_auth')),
    responseTypes: ['code'],
    acrValues: Object.values(ACR),
    pkce: {
      required: (ctx, client) =>
        client.clientAuthMethod === 'none' &&
        ctx.oidc.params?.response_mode !== IMPLICIT_MODE &&
        !skips('pkce-required'),
    },
    extraParams: { [ORIGINAL_REQUEST]: (ctx) => checkRequest(authority, ctx) },
    interactions: { policy: signInPolicy(), url: (_ctx, { uid }) => basePath(issuer) + SIGN_IN_PATH + uid },
    findAccount: (_ctx, accountId) => ({ accountId, claims: () => ({ sub: accountId }) }),
    loadExistingGrant: (ctx) => grantRequest(authority, ctx),
    expiresWithSession: () => false,
    ttl: { Session: 3600, Interaction: 600, DeviceCode: 600, Grant: CONSENT_LIFETIME },
    fetch: (url) => fetchForProvider(authority, String(url)),
    renderError(ctx, out) {
      ctx.type = 'html'
      ctx.body = page(issuer, 'The request was refused', alert(`${out.error}: ${out.error_description}`))
    },
  }
}

export async function createProvider(authority: Authority): Promise<Provider> {
  const provider = new Provider(authority.issuer, await configure(authority))
  registerGrantTypes(authority, provider)
  weakenClientChecks(authority, provider)
  if (authority.options.implicit) registerImplicitMode(authority, provider)
  provider.on('authorization.success', (_ctx, response = {}) => {
    const changes = authority.options.issues?.authorizationResponse ?? {}
    for (const [name, value] of Object.entries(changes)) response[name] = value ?? undefined
  })
  provider.use(async (ctx, next) => {
    await next()
    finishResponse(authority, ctx as KoaContextWithOIDC)
  })
  return provider
}
