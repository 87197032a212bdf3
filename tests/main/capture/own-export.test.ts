import { expect, test } from 'vitest'
import { toHar } from '../../../src/shared/export/har'
import { maskTrace } from '../../../src/shared/masking/mask-trace'
import { healthyChain } from '../../support/traces'
import { read } from './build-har'

test('a HAR that Hopscope exported opens as the same trace, with all that HAR has no place for', async () => {
  const chain = healthyChain()
  const start = {
    startedAt: 1,
    durationMs: 2,
    sender: 'attacker',
    request: { method: 'GET', url: 'https://a.example/a.png', headers: [] },
  }
  const hops = [
    ...chain.hops,
    { ...start, error: { kind: 'address-policy', message: 'No.' }, tls: { trusted: false } },
    { ...start, unobserved: true },
    {
      ...start,
      response: { status: 200, headers: [], body: '{"a', truncated: true },
      probe: { check: 'c', role: 'control' },
    },
  ]
  const trace = await maskTrace({
    version: 1,
    title: 'Run',
    hops,
    context: { origin: 'run', knownIssuer: 'https://as.example' },
  })
  const opened = (await read(toHar(trace, { version: '1' }))).trace
  expect(opened).toEqual({
    ...trace,
    hops: trace.hops.map((hop, entry) => ({ ...hop, entry, request: { httpVersion: 'HTTP/1.1', ...hop.request } })),
  })
})
