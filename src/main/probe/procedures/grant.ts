import type { Model, Step } from '../../../shared/analysis/model'
import type { ProbeCheck } from '../../../shared/checks/define-probe'
import { exchangeOf, isIdJag, namesServer } from '../../../shared/checks/evidence/chain'
import { SIGN_IN_SCOPES } from '../../../shared/checks/evidence/values'
import * as checks from '../../../shared/checks/probes/grant'
import { thumbprintOf } from '../../../shared/tokens/jwk'
import { audiencesOf, decodeJwt } from '../../../shared/tokens/jwt'
import { type Bench, type Procedure, Unpaired } from '../bench'
import { altered, signedByStranger, signedWithPublicKey, unsigned } from '../forge'
import { grantFor, lacking, otherClient, widerScope } from '../material'
import { freshParams, liveToken, newToken, paramsOf, post, replay, secondsLeft, unchanged, vary } from '../repeat'
import { redemptions } from '../templates'

const chained = (model: Model) => redemptions(model).filter((step) => exchangeOf(step.sent.assertion, model))
const idJags = (model: Model) => chained(model).filter(({ sent }) => sent.assertion && isIdJag(sent.assertion, model))

function exchangeBehind({ model }: Bench, step: Step): Step {
  const exchange = exchangeOf(step.sent.assertion, model)
  if (!exchange) throw new Unpaired('The grant was supplied, so no other can be obtained.')
  return exchange
}

function forgery(
  check: ProbeCheck,
  change: string,
  forge: (grant: string, step: Step) => string | Promise<string>,
): Procedure {
  return {
    check,
    on: redemptions,
    run: (bench, step) =>
      vary(bench, step, change, async ({ assertion }) => ({ assertion: await forge(String(assertion), step) })),
  }
}

/** The control, then the same request with a grant that was obtained in another way. */
async function substitute(bench: Bench, step: Step, change: string, obtainOther: () => Promise<string>): Promise<void> {
  const assertion = await obtainOther()
  const right = await freshParams(bench, step)
  await bench.control(() => post(bench, step, right))
  await bench.probe(change, () => post(bench, step, { ...right, assertion }))
}

async function grantForAnother(bench: Bench, step: Step): Promise<string> {
  const exchange = exchangeBehind(bench, step)
  const target = bench.session.flow.probes?.otherAudience
  if (!target) throw lacking('a second server for which the home server issues grants', 'otherAudience')
  const byAudience = exchange.params.has('audience')
  const grant = await newToken(
    bench,
    exchange,
    byAudience ? { audience: target, resource: undefined } : { resource: target },
  )
  if (audiencesOf(decodeJwt(grant)?.claims).some((audience) => namesServer(audience, step.server))) {
    throw new Unpaired('The grant for `probes.otherAudience` names this server too.')
  }
  return grant
}

export const GRANT_PROCEDURES: Procedure[] = [
  forgery(checks.grantSignature, 'a grant with an altered signature', altered),
  forgery(checks.grantUnsigned, 'an unsigned grant', unsigned),
  forgery(checks.grantForeignKey, "a grant signed with a stranger's key", signedByStranger),
  forgery(checks.grantAlgorithm, 'a grant signed with HS256 and the public key', (grant, { sent: { assertion } }) => {
    const key = assertion?.server?.keySets
      .flatMap(({ keys }) => keys)
      .find((jwk) => thumbprintOf(jwk) === assertion.signature.thumbprint)
    if (!key || assertion?.signature.status !== 'verified')
      throw new Unpaired("The public key of the grant's issuer is not known.")
    return signedWithPublicKey(grant, key)
  }),
  {
    check: checks.grantAudience,
    on: redemptions,
    run: (bench, step) =>
      substitute(bench, step, 'a grant addressed to another server', () => grantForAnother(bench, step)),
  },
  {
    check: checks.tokenAsGrant,
    on: chained,
    async run(bench, step) {
      const { subject } = exchangeBehind(bench, step).sent
      if (subject?.claimsFrom !== 'jwt')
        throw new Unpaired('The subject token is not a JWT, so it would be refused for that alone.')
      await substitute(bench, step, 'the subject token in place of a grant', () => liveToken(bench, subject))
    },
  },
  {
    check: checks.grantReplay,
    on: redemptions,
    run: (bench, step) => replay(bench, step, 'a grant that was already redeemed'),
  },
  {
    check: checks.grantScope,
    on: redemptions,
    run(bench, step) {
      // Unless the grant speaks in this server's scope names, only the user can say which scope it does not earn.
      const held = step.sent.assertion?.scopes
      const inSameTerms =
        held && step.issued?.scopes?.some((scope) => held.includes(scope) && !SIGN_IN_SCOPES.includes(scope))
      const wider = widerScope(bench, step, inSameTerms ? held : undefined)
      return vary(bench, step, 'a request for more scope than the grant holds', () => wider)
    },
  },
  {
    check: checks.grantSubject,
    on: chained,
    run: (bench, step) =>
      substitute(bench, step, 'a grant for a user whom it should not know', () =>
        grantFor(
          bench,
          exchangeBehind(bench, step),
          'unknownUser',
          'a user of the home domain who has no account here',
        ),
      ),
  },
  {
    check: checks.claimInjection,
    on: chained,
    run: (bench, step) =>
      substitute(bench, step, 'a grant that asserts roles', () =>
        grantFor(
          bench,
          exchangeBehind(bench, step),
          'privilegedUser',
          'a user who has roles or groups at home that must not count here',
        ),
      ),
  },
  {
    check: checks.grantClient,
    on: idJags,
    run: async (bench, step) =>
      vary(bench, step, "another client's ID-JAG", unchanged, { client: await otherClient(bench, step) }),
  },
  {
    check: checks.grantAtIssuer,
    on: idJags,
    async run(bench, step) {
      const right = await freshParams(bench, step)
      await bench.control(() => post(bench, step, right))
      // The other domain's resource and scope would be refused at home for reasons of their own.
      const { grant_type, assertion } = await freshParams(bench, step)
      await bench.probe('an ID-JAG that it had issued itself', () =>
        post(bench, exchangeBehind(bench, step), { grant_type, assertion }),
      )
    },
  },
  {
    check: checks.grantExpired,
    on: redemptions,
    async run(bench, step) {
      const exchange = exchangeOf(step.sent.assertion, bench.model)
      const assertion = exchange ? await newToken(bench, exchange) : String(step.sent.assertion?.value)
      const wait = bench.planWait('grant', secondsLeft(assertion, step))
      const right = await freshParams(bench, step)
      await bench.control(() => post(bench, step, right))
      await bench.wait('grant', wait)
      await bench.probe('an expired grant', () => post(bench, step, { ...paramsOf(step.params), assertion }))
    },
  },
]
