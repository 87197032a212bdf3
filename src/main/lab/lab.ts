import type { Federation } from '../../shared/federation/schema'
import type { JsonObject } from '../../shared/json'
import { type HopEnd, Recorder } from '../../shared/trace/recorder'
import type { Transport, TransportOptions } from '../net/transport'
import { LabThread } from './lab-thread'
import type { BootOptions, LabFacts } from './types'

type HopSink = TransportOptions['recorder']

export interface LabOptions extends Omit<BootOptions, 'signingKeys'> {
  /** Gets the requests between lab servers and, with `watch`, those from other programs. */
  recorder?: HopSink
  /** Sign with the keys kept in the data folder. This is the default when a domain is external. */
  lastingKeys?: boolean
  env?: TransportOptions['env']
}

export interface Lab extends LabFacts {
  /** Where hops go from now on. One that has begun is finished where it began. */
  recorder: HopSink
  /** Signs any JWT with the real key of a domain's server. */
  sign(domain: string, header: JsonObject, claims: JsonObject): Promise<string>
  /** When this ends, every hop that the lab began is finished. */
  close(): Promise<void>
}

async function lastingKeysOf({ domains }: Federation): Promise<BootOptions['signingKeys']> {
  const { storedSigningKey } = await import('./stored-keys')
  const own = domains.filter(({ server }) => !server.external)
  return Object.fromEntries(
    await Promise.all(own.map(async ({ id, server }) => [id, await storedSigningKey(server.issuer)])),
  )
}

/** What the file names is trusted. Any other URL, such as a client's document, is under the address policy. */
function namedUrls({ domains }: Federation): string[] {
  return domains.flatMap(({ server, apis }) =>
    [server.issuer, server.jwksUri ?? [], apis.map((api) => api.resource)].flat(),
  )
}

function relayTo(current: () => HopSink): HopSink {
  const begun = new Map<number, (end: HopEnd) => void>()
  let count = 0
  return {
    begin(start) {
      const sink = current()
      const index = sink.begin(start)
      begun.set(count, (end) => sink.finish(index, end))
      return count++
    },
    finish(ticket, end) {
      begun.get(ticket)?.(end)
      begun.delete(ticket)
    },
  }
}

/** What to call each domain, by issuer, for a trace's context. */
export function domainNamesOf({ domains }: Federation): Record<string, string> {
  return Object.fromEntries(domains.map(({ id, name, server }) => [server.issuer, name ?? `Domain ${id}`]))
}

/** Boots a federation as real servers on loopback. Labs share nothing but a thread and a CA. */
export async function startLab(federation: Federation, options: LabOptions = {}): Promise<Lab> {
  const { recorder = new Recorder({ origin: 'lab' }), lastingKeys, env, ...boot } = options
  const lasting = lastingKeys ?? federation.domains.some(({ server }) => server.external)
  const signingKeys = lasting ? await lastingKeysOf(federation) : undefined
  const sending = new Set<Promise<unknown>>()
  let transport: Transport | undefined
  let lab: Lab | undefined
  const relay = relayTo(() => lab?.recorder ?? recorder)

  const thread = LabThread.get()
  const id = thread.attach({
    async send({ request, sender, identity }) {
      if (!transport) throw new Error('The lab is closed.')
      const sent = transport.send(request, { sender, identity, anchor: sender })
      sending.add(sent)
      return (await sent.finally(() => sending.delete(sent))).hop
    },
    arrived: relay.begin,
    answered: relay.finish,
  })
  async function close() {
    transport?.close()
    transport = undefined
    await Promise.all([thread.channel.call('close', id).catch(() => undefined), ...sending])
    thread.detach(id)
  }

  try {
    const [facts, { createTransport }] = await Promise.all([
      thread.channel.call('boot', id, federation, { ...boot, signingKeys }),
      import('../net/transport'),
    ])
    lab = { ...facts, recorder, close, sign: (...args) => thread.channel.call('sign', id, ...args) }
    transport = createTransport({
      recorder: relay,
      lab: facts.network,
      typed: namedUrls(facts.federation),
      env,
    })
    return lab
  } catch (error) {
    await close()
    throw error
  }
}
