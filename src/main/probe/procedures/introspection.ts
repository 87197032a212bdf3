import type { Model, Step } from '../../../shared/analysis/model'
import * as checks from '../../../shared/checks/probes/token-endpoint'
import { describeAnswer, isSuccess } from '../../client/stop'
import { type PostOptions, postToServer } from '../../client/token-request'
import { type Bench, type Procedure, Unpaired } from '../bench'
import { answerIn, liveToken, newToken, serverOf } from '../repeat'
import { tokenRequests } from '../templates'

const introspectable = (model: Model) =>
  tokenRequests(
    model,
    ({ server, client, issued }) =>
      server?.metadata?.introspection_endpoint && client?.methods.length && issued?.role === 'access-token',
  )

function introspect(bench: Bench, step: Step, token: string, options?: PostOptions) {
  return postToServer(bench.session, serverOf(bench, step), ['token', 'introspection_endpoint'], { token }, options)
}

async function showActive(bench: Bench, step: Step, token: string): Promise<void> {
  const sent = await bench.control(() => introspect(bench, step, token))
  if (answerIn(sent).active !== true)
    throw new Unpaired(
      `The server calls the client's own new token inactive (hop ${sent.index + 1}), so this client may not introspect.`,
    )
}

export const INTROSPECTION_PROCEDURES: Procedure[] = [
  {
    check: checks.introspectionCaller,
    on: introspectable,
    async run(bench, step) {
      const token = step.issued ? await liveToken(bench, step.issued) : await newToken(bench, step)
      await showActive(bench, step, token)
      await bench.probe('introspection with no credentials', () =>
        introspect(bench, step, token, { client: null, identity: null }),
      )
    },
  },
  {
    check: checks.introspectionRevoked,
    on: introspectable,
    async run(bench, step) {
      const server = serverOf(bench, step)
      if (!server.metadata.revocation_endpoint) throw new Unpaired('The server has no revocation endpoint.')
      const token = await newToken(bench, step)
      await showActive(bench, step, token)
      const revocation = await postToServer(bench.session, server, ['token', 'revocation_endpoint'], {
        token,
        token_type_hint: 'access_token',
      })
      if (!isSuccess(revocation)) throw new Unpaired(`The token could not be revoked: ${describeAnswer(revocation)}`)
      await bench.probe('a revoked token at introspection', () => introspect(bench, step, token))
    },
  },
]
