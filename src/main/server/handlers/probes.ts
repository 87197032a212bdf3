import type { probeRoutes } from '../../../shared/api/probes'
import type { Handlers } from '../services'
import { runnableOf } from '../start-run'

export const probeHandlers: Handlers<typeof probeRoutes> = {
  async 'probes.start'({ source, confirmed, ...limits }, services) {
    const runnable = await runnableOf(source, services)
    const env = await services.secrets.environment()
    const { runProbes } = await import('../../probe/run-probes')
    const setup = { area: 'run', title: `${runnable.title} · probes`, context: { origin: 'run' }, source } as const
    return services.workspace.start(setup, ({ recorder, signal, wait }) =>
      runProbes(runnable, { ...limits, recorder, signal, env, onWait: wait, confirm: () => confirmed }),
    )
  },
}
