import { createHash } from 'node:crypto'
import { interactionPolicy, type Provider } from 'oidc-provider'
import { splitScope } from '../../../shared/oauth'
import type { LabRequest } from '../site/http'
import type { Authority } from './authority'
import { alert, page, signInForm } from './pages'

export const SIGN_IN_PATH = '/sign-in/'
export const ACR = { password: 'pwd', secondFactor: 'mfa' }

const wantsSecondFactor = (acrValues: unknown) => splitScope(acrValues).includes(ACR.secondFactor)

/** The federation stands in for consent, so only the sign-in is ever shown. */
export function signInPolicy() {
  const { base, Check } = interactionPolicy
  const policy = base()
  policy.get('consent')?.checks.clear()
  const stepUp = new Check('second_factor', 'a second factor is required', ({ oidc }) => {
    return wantsSecondFactor(oidc.params?.acr_values) && oidc.session?.acr !== ACR.secondFactor
  })
  policy.get('login')?.checks.add(stepUp)
  return policy
}

export async function serveSignIn(authority: Authority, provider: Provider, request: LabRequest): Promise<void> {
  const { incoming, response } = request
  const show = (status: number, content: string) => {
    response.statusCode = status
    response.setHeader('Content-Type', 'text/html; charset=utf-8')
    response.setHeader('Cache-Control', 'no-store')
    response.setHeader(
      'Content-Security-Policy',
      "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'",
    )
    response.end(page(authority.issuer, 'Sign in', content))
  }
  const interaction = await provider.interactionDetails(incoming, response).catch(() => undefined)
  if (!interaction)
    return show(400, alert('This sign-in has expired, or its cookie is missing. Start again from the app.'))

  const { uid, params } = interaction
  const digits = createHash('sha256').update(uid).digest().readUInt32BE() % 900_000
  const oneTimeCode = wantsSecondFactor(params.acr_values) ? String(100_000 + digits) : undefined
  const form = signInForm({ action: request.url.pathname, client: params.client_id, oneTimeCode })
  if (request.method !== 'POST') return show(200, form)

  const fields = new URLSearchParams(request.body)
  const accountId = fields.get('username') ?? ''
  const known = authority.passwords.get(accountId) === fields.get('password')
  if (!known) return show(400, alert('The user name or the password is wrong.') + form)
  if (oneTimeCode && fields.get('otp') !== oneTimeCode) return show(400, alert('The one-time code is wrong.') + form)
  const login = { accountId, acr: oneTimeCode ? ACR.secondFactor : ACR.password }
  await provider.interactionFinished(incoming, response, { login, consent: {} })
}
