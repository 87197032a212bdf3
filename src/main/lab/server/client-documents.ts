import { InputError } from '../../../shared/errors'
import { patched } from '../patch'
import { basePath, clockOf, type Mount } from '../site/http'
import type { Authority } from './authority'
import { clientMetadata } from './client-registry'

/** Serves each client ID metadata document, as the client's own web site would. */
export function mountClientDocuments({ site, options }: Authority): Mount[] {
  return (options.clientDocuments ?? []).map(({ url, client: id, metadata }) => {
    const client = site.clients.get(id)
    if (!client) throw new InputError(`The client document ${url} is for "${id}", and there is no such client.`)
    const json = patched(
      { ...clientMetadata(client, options.issuer), client_id: url, client_secret: undefined },
      metadata,
    )
    return {
      origin: new URL(url).origin,
      paths: [basePath(url)],
      now: clockOf({}),
      handle: async () => ({ status: 200, json }),
    }
  })
}

/** oidc-provider's own fetch refuses loopback and records nothing. This one is a hop, under the address policy. */
export async function fetchForProvider({ caller, skips }: Authority, url: string): Promise<Response> {
  const document = await caller.document(url)
  if (!document) throw new Error(`${url} did not answer 200 with a JSON object.`)
  const overlooked = skips('client-document') && document.client_id
  return Response.json(overlooked ? { ...document, client_id: url } : document)
}
