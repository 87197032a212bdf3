import { buildModel } from '../../src/shared/analysis/build-model'
import { runChecks } from '../../src/shared/checks/run-checks'
import { AT, healthyChain, traceOf } from '../support/traces'

const chain = healthyChain().hops
const SHAPES = {
  'separate chains': (count: number) =>
    Array.from({ length: count / 10 }, () => healthyChain().hops)
      .flat()
      .slice(0, count),
  'one token for every call': (count: number) => [...chain, ...Array(count).fill(chain[AT.call])],
  'one grant redeemed again and again': (count: number) => [...chain, ...Array(count).fill(chain[AT.grant])],
  'one chain over and over': (count: number) =>
    Array(count / 10)
      .fill(chain)
      .flat()
      .slice(0, count),
}

async function millisecondsFor(hops): Promise<number> {
  const model = await buildModel(traceOf(hops))
  // Each copy of the model gets indexes of its own, so every round pays for them.
  const rounds = Array.from({ length: 3 }, () => {
    const start = process.cpuUsage()
    runChecks({ ...model })
    return process.cpuUsage(start).user / 1000
  })
  return Math.min(...rounds)
}

for (const [name, build] of Object.entries(SHAPES)) {
  const [small, large] = [await millisecondsFor(build(1000)), await millisecondsFor(build(10_000))]
  console.log(
    `checks, ${name}: 1,000 hops ${small.toFixed(0)} ms, 10,000 hops ${large.toFixed(0)} ms (${(large / small).toFixed(1)}×)`,
  )
}
