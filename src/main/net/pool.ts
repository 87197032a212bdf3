import type { Hop, HopRequest } from '../../shared/trace/types'
import { Connection, type Progress } from './connection'
import { Dialer, type DialRequest, type Line } from './dial'
import { explainFailure, NetworkFailure } from './failure'

export type Evidence = Progress & Pick<Hop, 'tls' | 'address'>

function advice({ unknownSigner }: Line): string {
  return unknownSigner ? ' If you trust it, give the signing certificate as `tls.ca`.' : ''
}

/** Keeps connections open between requests, and sends nothing on one whose certificate is not trusted. */
export class Pool {
  private readonly dialer: Dialer
  private readonly idle = new Map<Connection, string>()

  constructor(
    ca: string | undefined,
    private readonly allowUntrusted: boolean,
  ) {
    this.dialer = new Dialer(ca)
  }

  async exchange(request: HopRequest, to: DialRequest, evidence: Evidence): Promise<void> {
    const { url, route, identity } = to
    const key = [url.origin, ...route.addresses.map(({ ip }) => ip), identity?.certificate].join(' ')
    const kept = this.takeIdle(key)
    const connection = kept ?? new Connection(await this.dialer.dial(to), url.origin)
    try {
      await this.use(connection, request, to, evidence)
      this.idle.set(connection, key)
    } catch (error) {
      connection.close()
      const { kind, message, code } = explainFailure(error, url)
      if (kind !== 'reset' || evidence.response || to.signal.aborted) throw error
      // A server may close an idle connection just as it is used again (RFC 9112 §9.3.1).
      if (kept && (!connection.written || /^(GET|HEAD)$/.test(request.method)))
        return this.exchange(request, to, evidence)
      // In TLS 1.3 a server judges the client's certificate after the handshake, and may just hang up.
      const hint = !kept && evidence.tls ? ' A server that wants a client certificate, or another one, does that.' : ''
      throw new NetworkFailure(kind, message + hint, code)
    }
  }

  close(): void {
    for (const connection of this.idle.keys()) connection.close()
    this.idle.clear()
  }

  private async use(
    connection: Connection,
    request: HopRequest,
    { url, route, signal }: DialRequest,
    evidence: Evidence,
  ) {
    const { tls, ip } = connection.line
    if (tls) evidence.tls = tls
    evidence.address = { ...route.facts, ...route.addresses.find((address) => address.ip === ip) }
    if (tls?.trusted === false && !this.allowUntrusted) {
      throw new NetworkFailure(
        'tls',
        `\`${url.host}\` is not trusted, so nothing was sent. ${tls.problem}${advice(connection.line)}`,
      )
    }
    signal.throwIfAborted()
    const abandon = () => connection.close()
    signal.addEventListener('abort', abandon)
    try {
      await connection.exchange(request, evidence, tls ? undefined : route.proxy)
    } finally {
      signal.removeEventListener('abort', abandon)
    }
  }

  private takeIdle(key: string): Connection | undefined {
    for (const [connection, itsKey] of this.idle) {
      if (connection.open && itsKey !== key) continue
      this.idle.delete(connection)
      if (connection.open) return connection
      connection.close()
    }
    return undefined
  }
}
