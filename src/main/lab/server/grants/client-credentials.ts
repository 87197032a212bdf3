import { OAuthError } from '../../site/oauth-error'
import { consentTo } from '../consent'
import { requestedResources } from '../targets'
import { type GrantType, issueTokens } from '../token-response'

export const clientCredentials: GrantType = {
  name: 'client_credentials',
  parameters: [],
  async respond(authority, request) {
    const { client, params } = request
    if (request.isPublic) throw new OAuthError('unauthorized_client', 'A public client has no credentials of its own.')
    const resources = requestedResources(authority, params.getAll('resource'))
    const consent = consentTo(authority, { client, scope: params.get('scope'), resources })
    return issueTokens(authority, consent, request, { resources })
  },
}
