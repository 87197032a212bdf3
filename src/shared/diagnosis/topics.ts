/** The words by which a server's description of its error points at each topic. */
const WORDS = {
  audience: /audience|\baud\b|not (issued|intended|meant) for|\btarget\b|\bresource\b(?![_ ]metadata)/i,
  client: /client[ _](secret|auth|cred|assertion|id)|(invalid|unknown) client|client not found|\bsecret\b/i,
  issuer: /issuer|\biss\b|tenant|realm\b/i,
  key: /signature|\bkid\b|jwks|\bkeys?\b|algorithm|\balg\b/i,
  pkce: /pkce|verifier|code.challenge/i,
  policy:
    /polic|disabled|blocked|locked|suspended|deactivated|declined|(user|owner).{0,30}(denied|cancel|not found)|not (allowed|permitted|linked|assigned|trusted|provisioned)|untrusted|(unknown|no( such| local| matching)?) (user|subject|account)/i,
  proof: /dpop|proof|\bht[um]\b|\bath\b|\bjkt\b|\bcnf\b|\bbound\b|certificate/i,
  redirect: /redirect|reply (url|address)|callback/i,
  request: /missing|malformed|unsupported|not supported|content.type|required|more than once|duplicate/i,
  reuse: /already|replay|reuse|\bused\b|\bjti\b|before\b|redeemed|stale|revoked/i,
  scope: /scope|permission/i,
  session: /cookie|session|\bstate\b|nonce|correlation|csrf/i,
  strength: /\bacr|max_age|auth_time|step.up/i,
  time: /expire|\b(exp|iat|nbf)\b|time|clock|future|not yet|too old|not active/i,
  type: /\btyp\b|token.type|\bid.token|not an? access token/i,
  transport: /gateway|unavailable|too many/i,
}

export type Topic = keyof typeof WORDS

/** Error codes that are specific enough to rule out every other topic. */
const ONLY_ABOUT = new Map<string, Topic[]>([
  ['invalid_client', ['client', 'request']],
  ['unauthorized_client', ['client', 'request', 'redirect']],
  ['invalid_scope', ['scope']],
  ['insufficient_scope', ['scope']],
  ['invalid_target', ['audience']],
  ['invalid_resource', ['audience']],
  ['invalid_dpop_proof', ['proof']],
  ['use_dpop_nonce', ['proof']],
  ['unsupported_grant_type', ['request']],
  ['unsupported_response_type', ['request']],
  ['redirect_uri_mismatch', ['redirect']],
  ['invalid_redirect_uri', ['redirect']],
  ['insufficient_user_authentication', ['strength']],
  ['unmet_authentication_requirements', ['strength']],
  ['login_required', ['session']],
  ['consent_required', ['session']],
  ['interaction_required', ['session']],
  ['expired_token', ['time']],
  ['temporarily_unavailable', ['transport']],
])

/** Many servers recite every reason that the specification allows for a code, which says nothing. */
const MOST_TOPICS = 3

export function topicsIn(text: string): Topic[] {
  // A URL or path that the server echoes is not its own wording.
  const words = text
    .split(/\s+/)
    .filter((word) => !word.includes('/'))
    .join(' ')
  const topics = (Object.keys(WORDS) as Topic[]).filter((topic) => WORDS[topic].test(words))
  return topics.length > MOST_TOPICS ? [] : topics
}

export function speaksOf(text: string, topics: Topic[]): boolean {
  return topicsIn(text).some((topic) => topics.includes(topic))
}

export function errorAllows(error: string | undefined, topics: Topic[]): boolean {
  const allowed = ONLY_ABOUT.get(error ?? '')
  return !allowed || topics.some((topic) => allowed.includes(topic))
}
