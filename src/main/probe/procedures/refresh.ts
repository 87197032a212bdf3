import type { Step } from '../../../shared/analysis/model'
import * as checks from '../../../shared/checks/probes/token-endpoint'
import { splitScope } from '../../../shared/oauth'
import type { Params } from '../../client/token-request'
import type { Bench, Procedure } from '../bench'
import { otherClient, widerScope } from '../material'
import { latestRefreshToken, post } from '../repeat'
import { refreshables } from '../templates'

function refresh(bench: Bench, step: Step): Params {
  return {
    grant_type: 'refresh_token',
    refresh_token: latestRefreshToken(bench, step),
    resource: step.params.getAll('resource'),
  }
}

export const REFRESH_PROCEDURES: Procedure[] = [
  {
    check: checks.refreshScope,
    on: refreshables,
    async run(bench, step) {
      // Only a sign-in in the run shows all that was granted; a stored refresh token may hold more than was asked of it.
      const signIn = bench.model.signIns.findLast(({ server }) => server === step.server)
      const wider = widerScope(bench, step, signIn && splitScope(signIn.params.get('scope')))
      await bench.control(() => post(bench, step, refresh(bench, step)))
      await bench.probe('a refresh for more scope than was granted', () =>
        post(bench, step, { ...refresh(bench, step), ...wider }),
      )
    },
  },
  {
    check: checks.refreshClient,
    on: refreshables,
    async run(bench, step) {
      const client = await otherClient(bench, step)
      await bench.control(() => post(bench, step, refresh(bench, step)))
      await bench.probe("another client's refresh token", () => post(bench, step, refresh(bench, step), { client }))
    },
  },
  {
    check: checks.refreshRotation,
    on: (model) => refreshables(model).filter((step) => step.client?.methods.length === 0),
    async run(bench, step) {
      const params = refresh(bench, step)
      await bench.control(() => post(bench, step, params))
      // Either defence will do, so a thief's request is made: the old token, without the client's key.
      await bench.probe('a used refresh token from someone else', () =>
        post(bench, step, params, { change: { proof: { freshKey: true } } }),
      )
    },
  },
]
