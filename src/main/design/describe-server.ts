import type { designRoutes } from '../../shared/api/design'
import type { OutputOf } from '../../shared/api/route'
import { InputError } from '../../shared/errors'
import { isLoopbackHost, parseUrl, serverMetadataUrls } from '../../shared/http/url'
import { asString, asStrings, type JsonObject, parseJsonObject } from '../../shared/json'
import { GRANT_TYPE } from '../../shared/oauth'
import { Recorder } from '../../shared/trace/recorder'
import { createTransport } from '../net/transport'

type Description = OutputOf<(typeof designRoutes)['design.describeServer']>

export async function describeServer(address: string): Promise<Description> {
  const url = parseUrl(address)
  if (!url || !(url.protocol === 'https:' || (url.protocol === 'http:' && isLoopbackHost(url.hostname)))) {
    throw new InputError('Give the server’s issuer as a full https URL.')
  }
  const candidates = url.pathname.includes('/.well-known/') ? [address] : serverMetadataUrls(address)
  const transport = createTransport({ recorder: new Recorder({ origin: 'run' }), typed: [address] })
  try {
    for (const candidate of candidates) {
      const { hop } = await transport.send(
        { method: 'GET', url: candidate, headers: [['Accept', 'application/json']] },
        { sender: 'client' },
      )
      if (hop.error) throw new InputError(`The metadata could not be fetched. ${hop.error.message}`)
      const metadata = hop.response?.status === 200 ? parseJsonObject(hop.response.body) : undefined
      if (metadata) return describe(metadata, candidate)
    }
  } finally {
    await transport.close()
  }
  throw new InputError(`No server metadata was found at ${candidates.join(' or ')}.`)
}

function describe(metadata: JsonObject, fetchedFrom: string): Description {
  const issuer = asString(metadata.issuer)
  if (!issuer) throw new InputError(`${fetchedFrom} names no issuer, so it is not server metadata.`)
  if (!serverMetadataUrls(issuer).includes(fetchedFrom)) {
    throw new InputError(
      `The metadata calls itself \`${issuer}\`, which is not the server that was asked (RFC 8414 §3.3).`,
    )
  }
  const grants = asStrings(metadata.grant_types_supported)
  const jwksUri = asString(metadata.jwks_uri)
  const notes = [
    !grants.includes(GRANT_TYPE.tokenExchange) &&
      'It does not advertise token exchange, so it may issue no grants for other domains.',
    !grants.includes(GRANT_TYPE.jwtBearer) &&
      'It does not advertise the JWT bearer grant, so it may accept no grants from other domains.',
    !jwksUri && 'It publishes no keys, so no other domain can verify its grants.',
  ]
  return { issuer, jwksUri, notes: notes.filter((note) => note !== false) }
}
