// Times three-domains cold and warm, and looks for leaks over many runs. The cold figure needs `npm run build`.
import { spawnSync } from 'node:child_process'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { closeLabs, runInLab } from '../../src/main/lab/run-in-lab'
import { loadScenario } from '../../src/main/lab/scenarios'
import { buildPath } from '../../src/main/platform/paths'
import { Recorder } from '../../src/shared/trace/recorder'

const RUNS = Number(process.env.RUNS ?? 500)
const COLD_RUNS = 5

setFlagsFromString('--expose-gc')
const collectGarbage = runInNewContext('gc')
const median = (values) => Math.round(values.toSorted((a, b) => a - b)[values.length >> 1])
const megabytes = (bytes) => `${Math.round(bytes / 2 ** 20)} MB`

async function timed(work) {
  const start = performance.now()
  await work()
  return performance.now() - start
}

function runCold() {
  const args = [buildPath('main', 'cli.js'), 'run', 'three-domains', '--json', '--no-history']
  const { status, stderr } = spawnSync(process.execPath, args)
  if (status !== 0) throw new Error(`The cold run failed: ${stderr}`)
}

async function runWarm() {
  const recorder = new Recorder({ origin: 'run' })
  await runInLab(await loadScenario('three-domains'), { recorder })
  if (recorder.trace.context.stop) throw new Error(recorder.trace.context.stop.message)
}

function footprint() {
  collectGarbage()
  const { rss, heapUsed } = process.memoryUsage()
  const { workers, libuv } = process.report.getReport()
  const sockets = [libuv, ...workers.map((worker) => worker.libuv)].flat().filter(({ type }) => type === 'tcp')
  const labHeap = workers.reduce((sum, worker) => sum + worker.javascriptHeap.usedMemory, 0)
  return `process ${megabytes(rss)}, engine heap ${megabytes(heapUsed)}, other heaps ${megabytes(labHeap)}, ${sockets.length} sockets, ${workers.length} threads`
}

const cold = []
while (cold.length < COLD_RUNS) cold.push(await timed(runCold))
console.log(`run three-domains, as a whole process: ${median(cold)} ms (median of ${COLD_RUNS}; target 2000)`)

await runWarm()
const warm = []
while (warm.length < RUNS) {
  warm.push(await timed(runWarm))
  if (warm.length === 1) console.log(`the second run in one engine: ${median(warm)} ms (target 300)`)
  if (warm.length % 100 === 0) console.log(`after ${warm.length} runs: ${footprint()}`)
}
console.log(`later runs: ${median(warm)} ms (median of ${RUNS})`)
await closeLabs()
