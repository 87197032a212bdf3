import { describe, expect, it } from 'vitest'
import { buildModel } from '../../../src/shared/analysis/build-model'
import { GATE } from '../../../src/shared/checks/gates'
import { failedGates } from '../../../src/shared/checks/run-checks'
import { AS_A, AS_B, AT, chain, hop, linked, traceOf } from './kit'

const RUN = { origin: 'run', homeIssuers: [AS_A] }
const upTo = (trace, index: number) => ({ ...trace, hops: trace.hops.slice(0, index + 1) })
const gatesOf = async (trace) => failedGates(await buildModel(trace)).map(({ check, hop }) => [check, hop])
const unreachable = (kind: string, sender = 'client') =>
  traceOf([hop(`GET ${AS_B}/`, {}, null, { sender, error: { kind, message: 'No.' } })], RUN)

const FAULTS = [
  [GATE.tlsTrusted, 0, unreachable('tls')],
  [GATE.addressPolicy, 0, unreachable('address-policy')],
  [GATE.resourceUriHost, 0, traceOf([linked('https://api.c.example/albums')], RUN)],
  [GATE.resourceUriCovers, 0, traceOf([linked('https://api.b.example/prints')], RUN)],
  [GATE.resourceMetadataMatches, AT.resourceMetadata, chain({ resourceMetadata: { resource: AS_A } }, RUN)],
  [GATE.issuerMatches, AT.metadataB, chain({ metadataB: { issuer: AS_A } }, RUN)],
  [GATE.stateMatches, AT.authorization, chain({ response: { state: 'other' } }, RUN)],
  [GATE.responseIssuer, AT.authorization, chain({ response: { iss: AS_B } }, RUN)],
  [GATE.idTokenValid, AT.code, chain({ idToken: { aud: 'other' } }, RUN)],
]

it('has a fault for each gate', () => {
  expect(FAULTS.map(([id]) => id)).toEqual(Object.values(GATE))
})

describe.each(FAULTS)('%s', (id, index, trace) => {
  it('alone fails, on the very hop that brings the bad value', async () => {
    expect(await gatesOf(upTo(trace, index - 1))).toEqual([])
    expect(await gatesOf(upTo(trace, index))).toEqual([[id, index]])
  })

  it('lets the run go on once it is overridden', async () => {
    expect(await gatesOf({ ...upTo(trace, index), context: { ...trace.context, overrides: [id] } })).toEqual([])
  })
})

it('never stops a healthy flow, whether its last hop is answered or pending', async () => {
  const trace = chain({}, RUN)
  for (const [index, { response: _, ...sent }] of trace.hops.entries()) {
    expect(await gatesOf(upTo(trace, index))).toEqual([])
    expect(await gatesOf({ ...trace, hops: [...trace.hops.slice(0, index), { ...sent, pending: true }] })).toEqual([])
  }
})

it("does not stop the client for a server's own request", async () => {
  expect(await gatesOf(unreachable('tls', AS_A))).toEqual([])
})
