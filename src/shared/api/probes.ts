import { z } from 'zod'
import { DEFAULT_WAIT_SECONDS, LONGEST_WAIT_SECONDS } from '../checks/probe-limits'
import { route } from './route'
import { runSource } from './runs'
import type { OpenTrace } from './traces'

export const probeRoutes = {
  /** Runs the flow again, then probes it. `confirmed` lists the hosts that the user says are theirs. */
  'probes.start': route(
    z.object({
      source: runSource,
      confirmed: z.array(z.string()),
      waitSeconds: z.int().min(0).max(LONGEST_WAIT_SECONDS).default(DEFAULT_WAIT_SECONDS),
      repeatWrites: z.boolean().default(false),
    }),
  ).returns<OpenTrace>(),
}
