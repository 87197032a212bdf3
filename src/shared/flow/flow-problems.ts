import type { FileProblem } from '../files/yaml'
import { parseUrl } from '../http/url'
import type { Flow, FlowClient, FlowRequest } from './schema'
import { variablesOf } from './variables'

type Path = PropertyKey[]

const HTTP_TOKEN = /^[!#$%&'*+\-.^_`|~0-9A-Za-z]+$/

const NEEDED_BY_METHOD = {
  none: [],
  client_secret_basic: ['secret'],
  client_secret_post: ['secret'],
  client_secret_jwt: ['secret'],
  private_key_jwt: ['privateKey'],
  tls_client_auth: ['certificate'],
  self_signed_tls_client_auth: ['certificate'],
} as const

function unless(fine: unknown, path: Path, message: string): FileProblem[] {
  return fine ? [] : [{ path, message }]
}

function urlProblems(text: string | undefined, path: Path): FileProblem[] {
  if (text === undefined || variablesOf(text).length > 0) return []
  const url = parseUrl(text)
  if (url?.username || url?.password) return [{ path, message: 'leave the user name and password out of the URL' }]
  return unless(/^https?:$/.test(url?.protocol ?? ''), path, 'give a full URL that starts with https:// or http://')
}

function headerProblems(headers: Record<string, string> | undefined, path: Path): FileProblem[] {
  return Object.entries(headers ?? {}).flatMap(([name, value]) => [
    ...unless(HTTP_TOKEN.test(name), [...path, name], 'this is not a valid header name'),
    ...unless(/^[\t\x20-\x7e\x80-\xff]*$/.test(value), [...path, name], 'a header holds one line of Latin-1 text'),
  ])
}

function requestProblems({ url, method = 'GET', headers }: FlowRequest, path: Path): FileProblem[] {
  return [
    ...urlProblems(url, [...path, 'url']),
    ...unless(HTTP_TOKEN.test(method), [...path, 'method'], 'give an HTTP method, such as GET or POST'),
    ...headerProblems(headers, [...path, 'headers']),
  ]
}

function clientProblems(client: FlowClient, flow: Flow, path: Path): FileProblem[] {
  const given = { ...client, certificate: client.certificate ?? flow.tls?.certificate }
  return NEEDED_BY_METHOD[client.auth ?? 'none'].flatMap((key) =>
    unless(given[key], [...path, 'auth'], `${client.auth} needs \`${key}\` too`),
  )
}

function byIssuer<T>(key: string, entries: Record<string, T> = {}, more: (entry: T, path: Path) => FileProblem[]) {
  return Object.entries(entries).flatMap(([issuer, entry]) => [
    ...(issuer === '*' ? [] : urlProblems(issuer, [key, issuer])),
    ...more(entry, [key, issuer]),
  ])
}

/** The rules that span fields. A value that holds a variable is judged again once it is filled in. */
export function flowProblems(flow: Flow): FileProblem[] {
  const { home, via = [], grant } = flow
  const chain = home ? [home, ...via] : []
  return [
    ...requestProblems(flow.request, ['request']),
    ...(flow.requests ?? []).flatMap((request, at) => requestProblems(request, ['requests', at])),
    ...urlProblems(flow.issuer, ['issuer']),
    ...urlProblems(home?.issuer, ['home', 'issuer']),
    ...via.flatMap(({ issuer }, at) => urlProblems(issuer, ['via', at, 'issuer'])),
    ...unless(
      !flow.tokenOnly || flow.issuer,
      ['tokenOnly'],
      'with no call to discover the server from, give `issuer` too',
    ),
    ...unless(home || via.length === 0, ['via'], 'a chain starts at `home`, so give that too'),
    ...chain.slice(0, -1).flatMap(({ brokered }, at) => {
      const path = at === 0 ? ['home', 'brokered'] : ['via', at - 1, 'brokered']
      return unless(!brokered, path, "only the last server before the resource's can be the broker")
    }),
    ...unless(grant !== 'refresh_token' || flow.refreshToken, ['grant'], 'refresh_token needs `refreshToken` too'),
    ...unless(grant !== 'jwt_bearer' || flow.assertion, ['grant'], 'jwt_bearer needs `assertion` too'),
    ...byIssuer('clients', flow.clients, (client, path) => clientProblems(client, flow, path)),
    ...byIssuer('servers', flow.servers, ({ endpoints = {}, headers, redirectUri }, path) => [
      ...Object.entries(endpoints).flatMap(([name, url]) => urlProblems(url, [...path, 'endpoints', name])),
      ...headerProblems(headers, [...path, 'headers']),
      ...unless(
        !redirectUri || /^(\$\{|[a-z][\w+.-]*:)/i.test(redirectUri),
        [...path, 'redirectUri'],
        'give a full URI',
      ),
    ]),
  ]
}
