import * as checks from '../../../shared/checks/probes/exchange'
import { TOKEN_TYPE } from '../../../shared/oauth'
import type { Procedure } from '../bench'
import { altered, NOWHERE } from '../forge'
import { otherClient, widerScope } from '../material'
import { unchanged, vary } from '../repeat'
import { exchanges } from '../templates'

export const EXCHANGE_PROCEDURES: Procedure[] = [
  {
    check: checks.exchangeTarget,
    on: exchanges,
    run: (bench, step) =>
      vary(bench, step, 'an exchange for an unknown target', () => ({
        [step.params.has('audience') ? 'audience' : 'resource']: `https://${NOWHERE}`,
      })),
  },
  {
    check: checks.subjectAltered,
    on: exchanges,
    run: (bench, step) =>
      vary(bench, step, 'an altered subject token', ({ subject_token }) => ({
        subject_token: altered(String(subject_token)),
      })),
  },
  {
    check: checks.subjectType,
    on: exchanges,
    run: (bench, step) =>
      vary(bench, step, 'a subject token that is declared as another type', () => ({
        subject_token_type: step.sent.subject?.role === 'access-token' ? TOKEN_TYPE.idToken : TOKEN_TYPE.accessToken,
      })),
  },
  {
    check: checks.exchangeScope,
    on: exchanges,
    run(bench, step) {
      const wider = widerScope(bench, step, step.sent.subject?.scopes)
      return vary(bench, step, 'an exchange for more scope than the subject token has', () => wider)
    },
  },
  {
    check: checks.exchangeClient,
    on: exchanges,
    run: async (bench, step) =>
      vary(bench, step, "an exchange of another client's token", unchanged, { client: await otherClient(bench, step) }),
  },
]
