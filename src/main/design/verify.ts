import { Directory } from '../../shared/federation/directory'
import { outsideIssuers } from '../../shared/federation/reach/describe'
import { observeRoute } from '../../shared/federation/reach/observe'
import type { Observation, Route } from '../../shared/federation/reach/types'
import type { Federation } from '../../shared/federation/schema'
import { Recorder } from '../../shared/trace/recorder'
import { runFlow } from '../client/run-flow'
import { fillFlow } from '../lab/fill-flow'
import { type Lab, startLab } from '../lab/lab'
import { flowOfRoute } from './route-flow'

/**
 * Runs each route against the lab's servers, denied ones too, and yields what happened. A route through an outside
 * server is not run, and has no observation.
 */
export async function* verifyRoutes(
  federation: Federation,
  routes: Route[],
  signal?: AbortSignal,
): AsyncGenerator<[Route, Observation]> {
  const directory = new Directory(federation)
  // Only an API that moves to another server remembers the calls of earlier routes.
  const remembers = federation.domains.some(({ apis }) => apis.some(({ moves }) => moves))
  let lab: Lab | undefined
  try {
    for (const route of routes.filter((each) => outsideIssuers(directory, each).length === 0)) {
      if (remembers) await lab?.close()
      if (remembers || !lab) lab = await startLab(federation)
      const recorder = new Recorder({ origin: 'run' })
      lab.recorder = recorder
      await runFlow(fillFlow(await flowOfRoute(directory, route), lab), {
        recorder,
        signal,
        lab: { ...lab.network, closed: true },
      })
      if (signal?.aborted) return
      yield [route, observeRoute(route, directory.api(route.api)?.api.resource ?? '', recorder.trace)]
    }
  } finally {
    await lab?.close()
  }
}
