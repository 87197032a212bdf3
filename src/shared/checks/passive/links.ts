import { isAbsoluteUri, parseUrl, resourceCovers } from '../../http/url'
import { cite, defineCheck, fail, pass, unknown } from '../define'
import { distributedLinks } from '../evidence/challenges'
import { API_CALLS } from '../evidence/traffic'
import { GATE } from '../gates'
import { differ, quote, quoteAll } from '../wording'

const spec = cite('Distributed OAuth', '2')

export const resourceUriLink = defineCheck({
  id: 'resource-uri-link',
  title: 'The challenge links to one resource URI',
  spec,
  requirements: ['DIST-5'],
  why: 'The client asks for a token by this name.',
  fix: 'Send exactly one `Link` with `rel="resource_uri"` and a well-formed absolute URI.',
  on: API_CALLS,
  judge(step) {
    const uris = distributedLinks(step)?.resourceUris
    if (!uris) return undefined
    const [uri] = uris
    if (uri === undefined) return fail('No `Link` has the relation `resource_uri`.')
    if (uris.length > 1) return fail(`There are ${uris.length} \`resource_uri\` links: ${quoteAll(uris)}.`)
    return isAbsoluteUri(uri)
      ? pass(`The resource calls itself ${quote(uri)}.`)
      : fail(`${quote(uri)} is not a well-formed absolute URI.`)
  },
})

export const serverMetadataLink = defineCheck({
  id: 'server-metadata-link',
  title: 'The challenge links to an authorization server',
  spec,
  requirements: ['DIST-6'],
  why: 'Without it the client has nowhere to ask for a token.',
  fix: 'Send a `Link` with `rel="oauth_server_metadata_uri"` for each authorization server.',
  on: API_CALLS,
  judge(step) {
    const urls = distributedLinks(step)?.metadataUrls
    if (!urls) return undefined
    if (urls.length === 0) return fail('No `Link` has the relation `oauth_server_metadata_uri`.')
    const malformed = urls.find((url) => !isAbsoluteUri(url))
    return malformed === undefined
      ? pass(`The challenge links to ${quoteAll(urls)}.`)
      : fail(`${quote(malformed)} is not a well-formed absolute URI.`)
  },
})

export const resourceUriHost = defineCheck({
  id: GATE.resourceUriHost,
  title: 'The resource URI is on the host that was called',
  spec,
  requirements: ['DIST-7', 'DIST-22'],
  why: "A resource that can claim another's name is handed tokens that work at the other.",
  fix: 'Advertise a URI on the host that clients call. If the resource is not yours, send it no token.',
  on: API_CALLS,
  judge(step) {
    const uris = distributedLinks(step)?.resourceUris ?? []
    const called = step.url?.hostname
    if (uris.length === 0 || called === undefined) return undefined
    const hosts = uris.map((uri) => (isAbsoluteUri(uri) ? parseUrl(uri)?.hostname : undefined))
    const foreign = hosts.find((host) => host !== undefined && host !== called)
    if (foreign !== undefined) {
      return fail(
        `The client called ${quote(called)}, which claims to be a resource on ${quote(foreign)}.`,
        differ(['Host in resource_uri', foreign], ['Host called', called]),
      )
    }
    return hosts.includes(undefined)
      ? unknown('The resource URI is malformed, so it has no host to compare.')
      : pass(`The resource URI is on ${quote(called)}.`)
  },
})

export const resourceUriCovers = defineCheck({
  id: GATE.resourceUriCovers,
  title: 'The resource URI covers the URL that was called',
  spec,
  requirements: ['DIST-8'],
  why: "On a shared host, one tenant could otherwise collect tokens for another's path.",
  fix: 'Advertise the URL called, or a parent of it that ends on a path segment, with the same scheme and port.',
  on: API_CALLS,
  judge(step) {
    // Another host is the host check's finding, so that one fault takes one override.
    const isHere = (uri: string) =>
      !isAbsoluteUri(uri) || (parseUrl(uri)?.hostname ?? step.url?.hostname) === step.url?.hostname
    const uris = distributedLinks(step)?.resourceUris.filter(isHere) ?? []
    if (uris.length === 0) return undefined
    const called = step.hop.request.url
    const stray = uris.find((uri) => !resourceCovers(uri, called))
    if (stray === undefined) return pass(`${quoteAll(uris)} covers the URL called.`)
    return fail(
      `The resource calls itself ${quote(stray)}, which ${isAbsoluteUri(stray) ? 'does not' : 'is malformed and so cannot'} cover ${quote(called)}.`,
      differ(['resource_uri', stray], ['URL called', called]),
    )
  },
})
