// How the work on a trace grows from 1,000 hops to 10,000. Every run has fresh tokens, so no signature is cached.
import { analyze } from '../../src/shared/analysis/analyze'
import { buildModel } from '../../src/shared/analysis/build-model'
import { maskTrace } from '../../src/shared/masking/mask-trace'
import { healthyChain, signer, traceOf } from '../support/traces'

const TARGET = 12
const ROUNDS = 3
const keys = { a: signer('key-a'), b: signer('key-b') }

function traceWith(count: number) {
  const hops = []
  while (hops.length < count) hops.push(...healthyChain({ keys }).hops)
  return traceOf(hops.slice(0, count))
}

async function fastest(work, count: number): Promise<number> {
  const times = []
  for (let round = 0; round < ROUNDS; round++) {
    const trace = traceWith(count)
    const began = performance.now()
    await work(trace)
    times.push(performance.now() - began)
  }
  return Math.min(...times)
}

for (const [name, work] of Object.entries({ buildModel, maskTrace, analyze })) {
  await work(traceWith(1000))
  const [small, large] = [await fastest(work, 1000), await fastest(work, 10_000)]
  const ratio = large / small
  console.log(
    `${name.padEnd(10)}  1,000 hops ${small.toFixed(0)} ms  10,000 hops ${large.toFixed(0)} ms  ${ratio.toFixed(1)}× (target ${TARGET}×)`,
  )
}
