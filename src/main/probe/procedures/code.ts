import * as checks from '../../../shared/checks/probes/sign-in'
import { randomValue } from '../../client/sign-jwt'
import { Stopped } from '../../client/stop'
import type { Procedure } from '../bench'
import { otherClient } from '../material'
import { freshParams, post, replay, unchanged, vary } from '../repeat'
import { codeRedemptions } from '../templates'

export const CODE_PROCEDURES: Procedure[] = [
  {
    check: checks.verifier,
    on: codeRedemptions,
    run: (bench, step) => vary(bench, step, 'a code with a wrong verifier', () => ({ code_verifier: randomValue() })),
  },
  {
    check: checks.downgrade,
    on: codeRedemptions,
    async run(bench, step) {
      await vary(bench, step, 'a code without its verifier', () => ({ code_verifier: undefined }))
      const signIn = { code_challenge: undefined, code_challenge_method: undefined }
      const params = await freshParams(bench, step, { signIn }).catch((error) => {
        // A server that insists on a challenge leaves no code to downgrade.
        if (!(error instanceof Stopped) || error.stop.reason !== 'failed') throw error
      })
      if (params) await bench.probe('a verifier for a code that had no challenge', () => post(bench, step, params))
    },
  },
  {
    check: checks.codeRedirectUri,
    on: codeRedemptions,
    run: (bench, step) =>
      vary(bench, step, 'a code with another redirect URI', ({ redirect_uri }) => ({
        redirect_uri: `${redirect_uri}/other`,
      })),
  },
  {
    check: checks.codeClient,
    on: codeRedemptions,
    run: async (bench, step) =>
      vary(bench, step, "another client's code", unchanged, { client: await otherClient(bench, step) }),
  },
  {
    check: checks.codeReuse,
    on: codeRedemptions,
    run: (bench, step) => replay(bench, step, 'a code that was already redeemed'),
  },
]
