import { GRANT_TYPE } from '../../../../shared/oauth'
import { OAuthError, required } from '../../site/oauth-error'
import { type GrantType, issueTokens, resourcesWithin } from '../token-response'

export const deviceCode: GrantType = {
  name: GRANT_TYPE.deviceCode,
  parameters: ['device_code'],
  async respond(authority, request, provider) {
    const code = await provider.DeviceCode.find(required(request.params, 'device_code'), { ignoreExpiration: true })
    if (code?.clientId !== request.client || code.consumed) {
      throw new OAuthError('invalid_grant', 'The device code is unknown, used, or another client’s.')
    }
    if (code.isExpired) throw new OAuthError('expired_token', 'The device code has expired.')
    if (code.error) throw new OAuthError(code.error, code.errorDescription ?? 'The user did not allow it.')
    const consent = authority.consents.get(code.grantId ?? '')
    if (!consent) throw new OAuthError('authorization_pending', 'The user has not finished signing in.')
    const resources = resourcesWithin(authority, consent, request.params)
    await code.consume()
    return issueTokens(authority, consent, request, { resources })
  },
}
