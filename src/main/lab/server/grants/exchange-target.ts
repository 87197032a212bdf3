import type { PlacedApi } from '../../../../shared/federation/directory'
import { listed } from '../../../../shared/federation/refusal'
import type { FederationDomain } from '../../../../shared/federation/schema'
import { TOKEN_TYPE } from '../../../../shared/oauth'
import { OAuthError } from '../../site/oauth-error'
import type { Authority } from '../authority'

export type ExchangeTarget =
  /** `audiences` is set where the server repeats what it was asked for. */
  | { kind: 'grant'; domain: FederationDomain; api?: PlacedApi['api']; audiences?: string[] }
  | ({ kind: 'own-api' | 'far-api' } & PlacedApi)

function apiNamed({ site }: Authority, name: string): PlacedApi | undefined {
  for (const domain of site.policy.federation.domains) {
    const api = domain.apis.find(({ resource, audience }) => resource === name || audience === name)
    if (api) return { api, domain }
  }
  return undefined
}

function knownTarget(authority: Authority, names: string[]): ExchangeTarget | undefined {
  const { policy } = authority.site
  const servers = new Set(names.flatMap((name) => policy.domainNamed(name) ?? []))
  const others = names.filter((name) => !policy.domainNamed(name))
  const [domain] = servers
  const placed = apiNamed(authority, others[0] ?? '')
  if (servers.size > 1 || others.length > (placed ? 1 : 0)) return undefined
  if (domain) return !placed || placed.domain === domain ? { kind: 'grant', domain, api: placed?.api } : undefined
  return placed && { kind: placed.domain === authority.domain ? 'own-api' : 'far-api', ...placed }
}

/** A server that does not check targets writes a grant for whatever it is asked, under the likeliest trust. */
function uncheckedTarget(authority: Authority, names: string[], known?: ExchangeTarget): ExchangeTarget | undefined {
  const { policy } = authority.site
  const trusts = [...policy.trustsFrom(authority.domain.id)]
  const trust = trusts.find(({ to }) => to === known?.domain.id)
  const proper = known?.kind === 'own-api' || (trust && (known?.kind === 'grant' || trust.actingClient !== 'client'))
  const domain = policy.domain((trust ?? trusts[0])?.to ?? '')
  return proper || !domain ? known : { kind: 'grant', domain, audiences: names }
}

/** Reads `audience` and `resource`: another domain's server, perhaps with one of its APIs, or an API alone. */
export function exchangeTarget(authority: Authority, params: URLSearchParams): ExchangeTarget {
  const names = [...new Set([...params.getAll('audience'), ...params.getAll('resource')])]
  if (names.length === 0) throw new OAuthError('invalid_request', 'Name the target in `resource` or `audience`.')
  const known = knownTarget(authority, names)
  const target = authority.skips('exchange-target') ? uncheckedTarget(authority, names, known) : known
  if (!target) throw new OAuthError('invalid_target', `${listed(names)} does not name one server or API known here.`)

  const requested = params.get('requested_token_type')
  const offered: string[] = target.kind === 'grant' ? [TOKEN_TYPE.jwt, TOKEN_TYPE.idJag] : [TOKEN_TYPE.accessToken]
  if (!requested || offered.includes(requested)) return target
  if (target.kind === 'grant') {
    throw new OAuthError('invalid_request', `For another server, the token types on offer are ${listed(offered)}.`)
  }
  throw new OAuthError(
    'invalid_target',
    `\`${target.api.resource}\` is an API. A grant is for an authorization server.`,
  )
}
