import { parseUrl } from '../../http/url'
import { asString, parseJsonObject } from '../../json'
import { cite, defineCheck, fail, pass, unknown } from '../define'
import { isSecure } from '../evidence/issuers'
import { unreadDocument, whyNoDocument } from '../evidence/metadata'
import { hasResponseBody, isAccepted, SIGN_IN_REQUESTS, statusOf, stepIndex } from '../evidence/traffic'
import { differ, quote, quoteAll } from '../wording'

export const registrationResponse = defineCheck({
  id: 'registration-response',
  title: "Registration is answered with the client's id",
  spec: cite('RFC 7591', '3.2.1'),
  requirements: ['RFC7591-1'],
  why: 'The client must go by what was registered, which can differ from what it asked for.',
  fix: 'Answer 201 with `client_id` and all the metadata as registered.',
  on: 'registration',
  judge(step) {
    if (!isAccepted(step) || step.hop.request.method.toUpperCase() !== 'POST') return undefined
    if (statusOf(step) !== 201) return fail(`The status is ${statusOf(step)}, not 201.`)
    if (!hasResponseBody(step)) return unknown('The body of the response was not captured.')
    const registered = step.json ?? {}
    if (typeof registered.client_id !== 'string') return fail('The response has no `client_id`.')
    const changed = Object.entries(parseJsonObject(step.hop.request.body) ?? {})
      .filter(
        ([name, value]) =>
          Object.hasOwn(registered, name) && JSON.stringify(registered[name]) !== JSON.stringify(value),
      )
      .map(([name]) => name)
    return pass(
      `The client is registered as ${quote(registered.client_id)}${changed.length > 0 ? `. The server changed ${quoteAll(changed)}` : ''}.`,
    )
  },
})

function clientIdFlaw(id: string): string | undefined {
  const url = parseUrl(id)
  if (!url || !isSecure(url)) return 'is not an https URL'
  if (url.username || url.password) return 'has a user name or password'
  if (id.includes('#')) return 'has a fragment'
  if (/\/(\.|%2e){1,2}([/?]|$)/i.test(id)) return 'has a dot segment'
  return url.pathname === '/' ? 'has no path' : undefined
}

const documentFetches = stepIndex((step) => (step.kind === 'client-metadata' ? step.url?.href : undefined))

export const clientIdUrl = defineCheck({
  id: 'client-id-url',
  title: 'A client id that is a URL is a plain one',
  spec: cite('Client ID Metadata Document -01', '3'),
  requirements: ['CIMD-1'],
  why: 'The server fetches this URL and shows its host to the user.',
  fix: 'Use an https URL with a path, and no dot segment, fragment or user name.',
  on: SIGN_IN_REQUESTS,
  judge(step, model) {
    const id = step.params.get('client_id')
    if (!id || !/^https?:\/\//i.test(id)) return undefined
    // Elsewhere an id that looks like a URL is just a name.
    const isFetched =
      step.server?.metadata?.client_id_metadata_document_supported === true ||
      documentFetches.first(model, parseUrl(id)?.href)
    if (!isFetched) return undefined
    const flaw = clientIdFlaw(id)
    return flaw ? fail(`The client id ${quote(id)} ${flaw}.`) : pass(`${quote(id)} is fit to be a client id.`)
  },
})

export const clientDocument = defineCheck({
  id: 'client-document',
  title: "The client's metadata document names its own URL",
  spec: cite('Client ID Metadata Document -01', '4.1'),
  requirements: ['CIMD-2'],
  why: "Otherwise anyone could serve a copy of another client's document and borrow its name.",
  fix: 'Serve the document with status 200 and no redirect, with `client_id` equal to its URL and no shared secret.',
  on: 'client-metadata',
  judge(step) {
    if (step.hop.pending) return undefined
    const [url, id] = [step.hop.request.url, step.json?.client_id]
    if (statusOf(step) !== 200 || typeof id !== 'string')
      return unreadDocument(step) ?? fail(`${quote(url)} ${whyNoDocument(step, 'client_id')}.`)
    if (id !== url)
      return fail(
        `The document at ${quote(url)} is for ${quote(id)}.`,
        differ(['client_id in the document', id], ['Its URL', url]),
      )
    const sharesSecret =
      step.json?.client_secret !== undefined ||
      asString(step.json?.token_endpoint_auth_method)?.startsWith('client_secret')
    return sharesSecret
      ? fail('The document relies on a shared secret, which a public file cannot keep.')
      : pass('The document names its own URL.')
  },
})
