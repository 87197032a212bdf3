import { isSecure } from '../../checks/evidence/issuers'
import { beyond } from '../../checks/evidence/values'
import { parseUrl } from '../../http/url'
import { asStrings } from '../../json'
import { splitScope } from '../../oauth'
import { defineRule } from '../rule'
import { requestHeader, statusOf } from '../steps'
import { pair, quote, quoteAll } from '../wording'

const OFFERED_IN = {
  token_endpoint_auth_method: 'token_endpoint_auth_methods_supported',
  grant_types: 'grant_types_supported',
  response_types: 'response_types_supported',
  scope: 'scopes_supported',
}

const notOffered = defineRule({
  id: 'registration-value-not-offered',
  on: ['registration'],
  about: ['request', 'scope'],
  find({ step }) {
    for (const [name, member] of Object.entries(OFFERED_IN)) {
      const offered = asStrings(step.server?.metadata?.[member])
      const asked = name === 'scope' ? splitScope(step.params.get(name)) : step.params.getAll(name)
      const [odd] = beyond(asked, offered)
      if (!odd || offered.length === 0 || statusOf(step) !== 400) continue
      return {
        hop: step.index,
        title: 'The client registers for something that is not offered',
        summary: `the client asks for ${quote(odd)} in ${quote(name)}, but ${quote(member)} has only ${quoteAll(offered)}.`,
        mismatch: pair(name, asked.join(' '), member, offered.join(' ')),
        fix: `Register with values from ${quote(member)}, or enable ${quote(odd)} at the server.`,
        spec: 'RFC 7591 §3.2.2',
        certainty: 'likely',
      }
    }
    return undefined
  },
})

const redirectRefused = defineRule({
  id: 'registration-redirect-refused',
  on: ['registration'],
  about: ['redirect'],
  find({ step, error, said }) {
    const uris = step.params.getAll('redirect_uris')
    const odd = uris.find((uri) => parseUrl(uri)?.protocol !== 'https:' || uri.includes('#'))
    const stated = error === 'invalid_redirect_uri' || /redirect/i.test(said)
    const url = parseUrl(odd)
    if (!stated && (!odd || (url && isSecure(url)) || statusOf(step) !== 400)) return undefined
    const kind = !odd
      ? ''
      : odd.includes('#')
        ? ', which has a fragment'
        : url?.protocol === 'http:'
          ? ', which is plain http'
          : ', which has a custom scheme'
    return {
      hop: step.index,
      title: 'The server refuses the redirect URI',
      summary: `the client registers ${odd ? quote(odd) : quoteAll(uris)} in \`redirect_uris\`${kind}, and the server does not allow it.`,
      fix: 'Register an https or `http://127.0.0.1` URI that the server allows, or widen its policy for native apps.',
      spec: 'RFC 7591 §3.2.2',
      certainty: stated ? 'proven' : 'possible',
    }
  },
})

const closed = defineRule({
  id: 'registration-closed',
  on: ['registration'],
  about: ['client'],
  find({ step }) {
    if (![401, 403].includes(statusOf(step)) || requestHeader(step, 'authorization')) return undefined
    return {
      hop: step.index,
      title: 'Registration is not open',
      summary: `the \`registration_endpoint\` answers ${statusOf(step)} to a client with no initial access token in \`Authorization\`.`,
      fix: 'Register the client by hand and configure its id, give it an initial access token, or open registration.',
      spec: 'RFC 7591 §3',
      certainty: 'likely',
    }
  },
})

export const REGISTRATION_RULES = [redirectRefused, notOffered, closed]
