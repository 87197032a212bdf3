import type { Model, Step } from '../../../shared/analysis/model'
import { confirmationOf } from '../../../shared/checks/evidence/chain'
import { stepAt } from '../../../shared/checks/evidence/traffic'
import * as checks from '../../../shared/checks/probes/api'
import { asStrings } from '../../../shared/json'
import { sha256Base64Url } from '../../../shared/tokens/encoding'
import { essentialKey } from '../../../shared/tokens/jwk'
import { audiencesOf, decodeJwt } from '../../../shared/tokens/jwt'
import { type CallOptions, callWithToken } from '../../client/call-api'
import { type Bench, type Procedure, Unpaired } from '../bench'
import { altered, NOWHERE, unsigned } from '../forge'
import { lacking } from '../material'
import { liveToken, newToken, obtain, requestFor, secondsLeft, serverOf } from '../repeat'
import { apiCalls, isRead } from '../templates'

const isDpop = (step: Step) => step.carriedBy.includes('DPoP')
const dpopCalls = (model: Model) => apiCalls(model).filter(isDpop)
const HOUR = 3600

function issuingStep(bench: Bench, step: Step): Step {
  const issuing = requestFor(bench, step.sent.access)
  if (!issuing) throw new Unpaired('The token did not come from a token endpoint, so no other can be obtained.')
  return issuing
}

interface Twist extends CallOptions {
  scheme?: 'Bearer'
}

function call(bench: Bench, step: Step, accessToken: string, { scheme, ...options }: Twist = {}) {
  const { request } = step.hop
  const headers = request.headers.filter(([name]) => !/^(authorization|dpop|host|content-length)$/i.test(name))
  const identity = bench.session.servers.get(step.sent.access?.server?.issuer ?? '')?.client?.identity
  const tokens = { accessToken, identity, scheme: scheme ?? (isDpop(step) ? 'DPoP' : 'Bearer') } as const
  return callWithToken(bench.session, { ...request, headers }, tokens, options)
}

function publicKeyIn({ sent: { proof } }: Step): Record<string, string> {
  return Object.fromEntries(
    Object.entries(essentialKey(proof?.jwt?.header.jwk) ?? {}).map(([name, value]) => [name, String(value)]),
  )
}

function requireRepeatable(bench: Bench, step: Step): void {
  if (isRead(step) || bench.limits.repeatWrites) return
  throw new Unpaired(
    `It would repeat a \`${step.hop.request.method}\`, which may change data. Add a GET to the flow, or allow that (\`--repeat-writes\`).`,
  )
}

/** Sends the control, and gives the token that it was accepted with. */
async function control(bench: Bench, step: Step): Promise<string> {
  const token = step.sent.access ? await liveToken(bench, step.sent.access) : ''
  await bench.control(() => call(bench, step, token))
  return token
}

async function twist(bench: Bench, step: Step, twists: Record<string, Twist>): Promise<void> {
  const token = await control(bench, step)
  for (const [change, options] of Object.entries(twists))
    await bench.probe(change, () => call(bench, step, token, options))
}

function otherResource({ session, model }: Bench, step: Step, issuing: Step): string | undefined {
  const inRun = model.steps
    .filter(({ server, issued }) => server === issuing.server && issued)
    .flatMap(({ params }) => params.getAll('resource'))
  const own = [...issuing.params.getAll('resource'), step.resource?.identifier, issuing.server?.issuer]
  const known = [...inRun, ...asStrings(issuing.server?.metadata?.protected_resources)]
  return session.flow.probes?.otherResource ?? known.find((resource) => !own.includes(resource))
}

async function tokenForAnother(bench: Bench, step: Step): Promise<string> {
  const issuing = issuingStep(bench, step)
  const resource = otherResource(bench, step, issuing)
  if (!resource) throw lacking(`a second API of \`${serverOf(bench, issuing).issuer}\``, 'otherResource')
  const ask = (changes: object) =>
    newToken(bench, issuing, { resource, ...changes }, { signIn: { resource, ...changes } })
  // With the same scope the audience is the only difference, but the other API may have no such scope.
  const token = await ask({}).catch((error) =>
    bench.session.options.signal?.aborted ? Promise.reject(error) : ask({ scope: undefined }),
  )
  const usual = audiencesOf(step.sent.access?.claims)
  if (audiencesOf(decodeJwt(token)?.claims).some((audience) => usual.includes(audience))) {
    throw new Unpaired(`The server gives a token for \`${resource}\` the same audience.`)
  }
  return token
}

const PROCEDURES: Procedure[] = [
  {
    check: checks.tokenSignature,
    on: apiCalls,
    async run(bench, step) {
      const token = await control(bench, step)
      await bench.probe('an altered access token', () => call(bench, step, altered(token)))
    },
  },
  {
    check: checks.tokenUnsigned,
    on: (model) => apiCalls(model).filter(({ sent }) => sent.access?.claimsFrom === 'jwt'),
    async run(bench, step) {
      const token = await control(bench, step)
      await bench.probe('an unsigned access token', () => call(bench, step, unsigned(token)))
    },
  },
  {
    check: checks.tokenAudience,
    on: apiCalls,
    async run(bench, step) {
      const other = await tokenForAnother(bench, step)
      await control(bench, step)
      await bench.probe('a token for another API', () => call(bench, step, other))
    },
  },
  {
    check: checks.idTokenAtApi,
    on: (model) =>
      apiCalls(model).filter((step) => !isDpop(step) && stepAt(model, step.sent.access?.issuedAt)?.idToken),
    async run(bench, step) {
      const { idToken } = issuingStep(bench, step)
      const token = idToken ? await liveToken(bench, idToken) : ''
      await control(bench, step)
      await bench.probe('an ID token in place of an access token', () => call(bench, step, token))
    },
  },
  {
    check: checks.dpopProof,
    on: dpopCalls,
    run: (bench, step) =>
      twist(bench, step, {
        'a proof for another URL': { change: { proof: { claims: { htu: `https://${NOWHERE}/` } } } },
        'a proof for another method': { change: { proof: { claims: { htm: 'TRACE' } } } },
        'a proof that is an hour old': { change: { proof: { claims: { iat: bench.session.now() - HOUR } } } },
        'a proof that its own key did not sign': {
          change: {
            proof: {
              freshKey: true,
              header: { jwk: publicKeyIn(step) },
            },
          },
        },
      }),
  },
  {
    check: checks.dpopBinding,
    on: dpopCalls,
    run: (bench, step) =>
      twist(bench, step, {
        'a proof by another key': { change: { proof: { freshKey: true } } },
        'a proof for another token': { change: { proof: { claims: { ath: sha256Base64Url(NOWHERE) } } } },
      }),
  },
  {
    check: checks.dpopAsBearer,
    on: dpopCalls,
    run: (bench, step) => twist(bench, step, { 'a bound token sent as `Bearer`': { scheme: 'Bearer' } }),
  },
  {
    check: checks.certificateBinding,
    on: (model) => apiCalls(model).filter(({ sent }) => confirmationOf(sent.access, 'x5t#S256')),
    run: (bench, step) => twist(bench, step, { 'a bound token without its certificate': { identity: null } }),
  },
  {
    check: checks.tokenExpired,
    on: apiCalls,
    async run(bench, step) {
      const issuing = issuingStep(bench, step)
      // The run's own token tells whether the wait is too long, before another is asked for.
      bench.planWait('access token', secondsLeft(String(step.sent.access?.value), step, issuing.json?.expires_in))
      const { access_token, expires_in } = await obtain(bench, issuing)
      const token = String(access_token)
      const wait = bench.planWait('access token', secondsLeft(token, step, expires_in))
      await bench.control(() => call(bench, step, token))
      await bench.wait('access token', wait)
      await bench.probe('an expired access token', () => call(bench, step, token))
    },
  },
]

export const API_PROCEDURES = PROCEDURES.map(
  (procedure): Procedure => ({
    ...procedure,
    async run(bench, step) {
      requireRepeatable(bench, step)
      await procedure.run(bench, step)
    },
  }),
)
