import { serverClientId } from '../../../shared/federation/policy'
import type { Federation, FederationClient } from '../../../shared/federation/schema'
import type { ClientCredentials } from '../types'
import { clientCertificate, toPem } from './certificates'
import { labDomains, usesCertificates } from './hosts'
import { createSigningKey, randomText, type SigningKey } from './keys'

export interface LabClient {
  credentials: ClientCredentials
  key: SigningKey
  redirectUris: string[]
}

type Registration = Pick<FederationClient, 'id' | 'auth' | 'secret' | 'redirectUris'>

const LOOPBACK_REDIRECTS = ['127.0.0.1', '[::1]', 'localhost'].map((host) => `http://${host}/callback`)

/** A client that several domains list is one client, and the first listing says how it authenticates. */
function registrations({ domains, trusts }: Federation): Registration[] {
  const machines = [
    ...domains.flatMap(({ apis }) => apis.filter((api) => api.calls.length > 0 || api.tokenFormat === 'opaque')),
    ...trusts
      .filter((trust) => trust.actingClient === 'authorization-server')
      .map((trust) => ({ id: serverClientId(trust.from) })),
  ].map(({ id }): Registration => ({ id, auth: 'private_key_jwt', redirectUris: [] }))
  const byId = new Map<string, Registration>()
  for (const listing of [...domains.flatMap((domain) => domain.clients), ...machines]) {
    const earlier = byId.get(listing.id)
    byId.set(listing.id, {
      ...(earlier ?? listing),
      redirectUris: [...(earlier?.redirectUris ?? []), ...listing.redirectUris],
    })
  }
  return [...byId.values()]
}

export async function createClients(federation: Federation): Promise<Map<string, LabClient>> {
  const issuers = labDomains(federation).map(({ server }) => server.issuer)
  const withCertificate = usesCertificates(federation)
  async function create({ id, auth, secret, redirectUris }: Registration): Promise<[string, LabClient]> {
    const key = await createSigningKey()
    const sharing = auth.startsWith('client_secret') ? issuers : []
    const credentials: ClientCredentials = {
      id,
      auth,
      secrets: Object.fromEntries(sharing.map((issuer) => [issuer, secret ?? randomText(32)])),
      privateKey: toPem(key.pair.privateKey),
      keyId: key.id,
    }
    if (withCertificate) {
      credentials.certificate = await clientCertificate(id, key.pair, auth === 'self_signed_tls_client_auth')
    }
    return [id, { credentials, key, redirectUris: [...new Set([...LOOPBACK_REDIRECTS, ...redirectUris])] }]
  }
  return new Map(await Promise.all(registrations(federation).map(create)))
}
