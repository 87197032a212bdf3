import { isResourceCall } from '../../shared/analysis/endpoints'
import type { Step, Token } from '../../shared/analysis/model'
import type { Flow, FlowEdit } from '../../shared/flow/schema'
import type { Header } from '../../shared/http/headers'
import { GRANT_TYPE, TOKEN_TYPE } from '../../shared/oauth'
import type { Change } from '../client/edits'
import { assertionChange, proofChange } from './captured-jwts'
import type { FlowDraft } from './draft-flow'
import { inputOf, intendedKind, type TokenPath } from './token-path'

// A replay has to make the captured client's mistakes, or it would prove nothing. These become the flow's `edits`.

/** What the client would send by itself. */
type Ours = Record<string, string | string[] | null | undefined>
type Values = NonNullable<Change['params']>

/** Stands for a value that is known only once the flow runs, and so equals nothing that was captured. */
const AT_RUN_TIME = '\0'

/** Those that the client makes afresh or takes from elsewhere in the flow. */
const OWN_PARAMS = new Set(
  [
    'grant_type client_id client_secret client_assertion client_assertion_type code code_verifier redirect_uri',
    'refresh_token device_code assertion subject_token subject_token_type actor_token actor_token_type scope resource',
    'requested_token_type audience state nonce code_challenge code_challenge_method request request_uri dpop_jkt',
    'id_token_hint',
  ].flatMap((line) => line.split(' ')),
)

/** What a browser or a proxy adds by itself, and what the client makes afresh. */
const INCIDENTAL_HEADER =
  /^(authorization|dpop|cookie|host|content-length|transfer-encoding|connection|te|user-agent|referer|origin|priority|pragma|cache-control|dnt|traceparent|accept-(encoding|language)|(sec|if|proxy|x-forwarded)-.*)$/i

export function chosenHeaders(headers: Header[]): Record<string, string> {
  return Object.fromEntries(headers.filter(([name]) => !INCIDENTAL_HEADER.test(name)))
}

export function extraParams(params: URLSearchParams, alsoOwn: string[] = []): Record<string, string> {
  return Object.fromEntries([...params].filter(([name]) => !OWN_PARAMS.has(name) && !alsoOwn.includes(name)))
}

/** The placeholder that stands for this token's fresh counterpart in an edit. */
export function placeholderFor(token: Token, home: string | undefined): string | undefined {
  if (token.issuedAt === undefined) return undefined
  if (token.role === 'access-token')
    return home && token.server?.issuer === home ? '{home_access_token}' : '{access_token}'
  return { 'id-token': '{id_token}', 'refresh-token': '{refresh_token}', grant: '{grant}' }[token.role as string]
}

/** Sets each parameter for which the capture differs from what the client would send by itself. */
function differences(captured: URLSearchParams, ours: Ours): Values {
  const changed = Object.entries(ours).flatMap(([name, value]) => {
    const found = captured.getAll(name)
    const same = JSON.stringify(found) === JSON.stringify([value || []].flat())
    return same ? [] : [[name, found.length > 1 ? found : (found[0] ?? null)]]
  })
  return Object.fromEntries(changed)
}

function editOf(on: FlowEdit['on'], step: Step, change: Change): FlowEdit[] {
  const spent =
    step.sent.code?.uses.some(({ hop, place }) => place === 'code' && hop < step.index) &&
    step.oauthError?.code === 'invalid_grant'
  const parts = Object.entries({
    ...change,
    clientAssertion: assertionChange(step),
    proof: proofChange(step),
    repeat: spent || undefined,
  }).filter(([, part]) => part === true || Object.keys(part ?? {}).length > 0)
  const issuer = isResourceCall(step.kind) ? undefined : step.server?.issuer
  return parts.length > 0 ? [{ on, issuer, ...Object.fromEntries(parts) }] : []
}

function tokenEdit(step: Step, ours: Ours, more: Values = {}): FlowEdit[] {
  const params = { ...differences(step.params, { audience: undefined, ...ours }), ...extraParams(step.params), ...more }
  const headers = chosenHeaders(step.hop.request.headers.filter(([name]) => !/^(accept|content-type)$/i.test(name)))
  return editOf(intendedKind(step) as FlowEdit['on'], step, { params, headers })
}

function signInEdits({ path: { start }, asked }: FlowDraft, flow: Flow, access: Ours): FlowEdit[] {
  if (!start || !asked) return []
  const on = start.kind as FlowEdit['on']
  if (!start.signIn) return editOf(on, start, { params: differences(asked, access) })
  const usual = ['state', 'redirect_uri', ...(asked.get('scope')?.includes('openid') ? ['nonce'] : [])]
  if (flow.grant !== 'implicit') usual.push('code_challenge', 'code_challenge_method')
  const client_id = flow.clients?.[start.server?.issuer ?? '']?.id
  const absent = Object.fromEntries(usual.filter((name) => !asked.has(name)).map((name) => [name, null]))
  return editOf(on, start, {
    params: { ...absent, ...differences(asked, { ...access, ...(client_id && { client_id }) }) },
  })
}

function firstGrantEdits({ first, asked, opening, path }: FlowDraft, flow: Flow, access: Ours): FlowEdit[] {
  const noPkce = path.start && !flow.grant && !asked?.has('code_challenge')
  if (!first) return noPkce ? [{ on: 'token', issuer: opening?.server?.issuer, params: { code_verifier: null } }] : []
  if (first.sent.deviceCode) return tokenEdit(first, { resource: access.resource })
  if (!first.sent.code) return tokenEdit(first, access)
  const ours = {
    grant_type: 'authorization_code',
    scope: undefined,
    resource: access.resource,
    redirect_uri: asked?.get('redirect_uri'),
  }
  return tokenEdit(first, ours, first.params.has('code_verifier') ? {} : { code_verifier: null })
}

function exchangeEdits(
  exchange: Step,
  link: NonNullable<Flow['home']>,
  next: string | undefined,
  access: Ours,
): FlowEdit[] {
  const { audience, exchangeScope, brokered, actorToken, subjectTokenType = TOKEN_TYPE.accessToken } = link
  const idJag = link.requestedTokenType === TOKEN_TYPE.idJag && !brokered
  const target =
    brokered || idJag ? { ...access, scope: exchangeScope ?? access.scope } : { resource: audience ? undefined : next }
  return tokenEdit(exchange, {
    ...target,
    audience: audience ?? (idJag ? next : undefined),
    grant_type: GRANT_TYPE.tokenExchange,
    subject_token_type: subjectTokenType,
    actor_token_type: actorToken && (link.actorTokenType ?? TOKEN_TYPE.accessToken),
  })
}

/** The wrong one of two tokens, or the right one sent in another way. */
function apiEdits({ api, requests }: TokenPath, home: string | undefined): FlowEdit[] {
  const token = api && inputOf(api)
  const last = requests.at(-1)
  if (!api || !token || !last || api.carriedBy.length === 0) return []
  const value = (token !== last.issued && placeholderFor(token, home)) || '{access_token}'
  const scheme = api.carriedBy.find((way) => way === 'Bearer' || way === 'DPoP')
  const usualScheme = String(last.json?.token_type).toLowerCase() === 'dpop' ? 'DPoP' : 'Bearer'
  const headers: Values = {}
  if (value !== '{access_token}' || scheme !== usualScheme) headers.Authorization = scheme ? `${scheme} ${value}` : null
  if (usualScheme === 'DPoP' && !api.sent.proof) headers.DPoP = null
  const inParams = api.carriedBy.some((way) => way === 'query' || way === 'body')
  return editOf('resource', api, { headers, params: inParams ? { access_token: value } : {} })
}

export function capturedEdits(draft: FlowDraft, flow: Flow, farIssuer: string | undefined): FlowEdit[] {
  const { model, path, exchanges, redemptions } = draft
  const chain = flow.home ? [flow.home, ...(flow.via ?? [])] : []
  const offersScope =
    path.api?.resource?.metadata?.scopes_supported !== undefined ||
    model.steps.some(
      ({ resource, challenges }) => resource === path.api?.resource && challenges.some(({ params }) => params.scope),
    )
  const atFarServer: Ours = {
    scope: flow.scope ?? (offersScope ? AT_RUN_TIME : undefined),
    resource: flow.servers?.[farIssuer ?? '']?.omitResource ? undefined : (flow.resource ?? AT_RUN_TIME),
  }
  const accessAt = (at: number): Ours =>
    chain[at] ? { scope: chain[at].scope, resource: chain[at].resource } : atFarServer

  return [
    ...signInEdits(draft, flow, accessAt(0)),
    ...firstGrantEdits(draft, flow, accessAt(0)),
    ...chain.flatMap((link, at) =>
      exchanges[at] ? exchangeEdits(exchanges[at], link, chain[at + 1]?.issuer ?? farIssuer, accessAt(at + 1)) : [],
    ),
    ...redemptions.flatMap((redemption, at) => {
      const token = inputOf(redemption)
      const assertion = token && token !== exchanges[at]?.issued && placeholderFor(token, flow.home?.issuer)
      return tokenEdit(
        redemption,
        { ...accessAt(at + 1), grant_type: GRANT_TYPE.jwtBearer },
        assertion ? { assertion } : {},
      )
    }),
    ...apiEdits(path, flow.home?.issuer),
  ]
}
