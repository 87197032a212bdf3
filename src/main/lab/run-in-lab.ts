import type { Federation } from '../../shared/federation/schema'
import type { Flow } from '../../shared/flow/schema'
import type { RunOptions } from '../client/run-options'
import { fillFlow } from './fill-flow'
import { domainNamesOf, type Lab, startLab } from './lab'
import { LabThread } from './lab-thread'

export interface Scenario {
  federation: Federation
  flow: Flow
}

/** Keeps a fresh lab up while `work` runs. It gets the flow and the options that reach that lab. */
export async function withLab<T>(
  { federation, flow }: Scenario,
  options: RunOptions,
  work: (flow: Flow, options: RunOptions, lab: Lab) => Promise<T>,
): Promise<T> {
  options.recorder.updateContext({ domainNames: domainNamesOf(federation) })
  const lab = await startLab(federation, { recorder: options.recorder, env: options.env })
  try {
    return await work(
      fillFlow(flow, lab),
      { ...options, lab: lab.network, env: { ...options.env, ...lab.tokens } },
      lab,
    )
  } finally {
    await lab.close()
  }
}

/** Each run has servers of its own, so no cache or session carries over and runs at the same time never mix. */
export async function runInLab(scenario: Scenario, options: RunOptions): Promise<void> {
  // The client loads while the lab's thread starts.
  const [, { runFlow }] = await Promise.all([LabThread.get(), import('../client/run-flow')])
  await withLab(scenario, options, runFlow)
}

export function closeLabs(): Promise<void> {
  return LabThread.stop()
}
