import { InputError } from '../../../shared/errors'
import type { Federation, FederationDomain } from '../../../shared/federation/schema'
import { parseUrl } from '../../../shared/http/url'
import type { AddressClass } from '../../../shared/trace/types'
import type { CertificateKind } from './certificates'

export interface HostPlan {
  url: URL
  addressClass: AddressClass
  certificate: CertificateKind
  offline: boolean
}

type HostOptions = Partial<Pick<FederationDomain['server'], 'addressClass' | 'certificate' | 'offline'>>

export function labDomains(federation: Federation): FederationDomain[] {
  return federation.domains.filter((domain) => !domain.server.external)
}

function partiesOf({ server, apis }: FederationDomain): [address: string, options: HostOptions][] {
  return [
    [server.issuer, server],
    ...apis.map((api): [string, HostOptions] => [api.resource, api]),
    ...(server.clientDocuments ?? []).map(({ url }): [string, HostOptions] => [url, {}]),
  ]
}

/** One for each origin. Where parties share a host, whatever one of them sets holds for the host. */
export function planHosts(federation: Federation): HostPlan[] {
  const hosts = new Map<string, HostPlan>()
  for (const [address, options] of labDomains(federation).flatMap(partiesOf)) {
    const url = parseUrl(address)
    if (!url || !/^https?:$/.test(url.protocol)) {
      throw new InputError(`The lab cannot serve ${address}: it is not an http or https URL.`)
    }
    const host = hosts.get(url.host) ?? { url, addressClass: 'public', certificate: 'valid', offline: false }
    if (host.url.protocol !== url.protocol) {
      throw new InputError(`The lab cannot serve ${url.host} over both http and https. Use one of them.`)
    }
    if (options.addressClass && options.addressClass !== 'public') host.addressClass = options.addressClass
    host.certificate = options.certificate ?? host.certificate
    host.offline ||= options.offline ?? false
    hosts.set(url.host, host)
  }
  return [...hosts.values()]
}

export function usesCertificates(federation: Federation): boolean {
  return federation.domains.some(
    ({ apis, clients }) =>
      apis.some((api) => api.binding === 'mtls') || clients.some((client) => client.auth.endsWith('tls_client_auth')),
  )
}
