import type { Step } from '../../../shared/analysis/model'
import * as checks from '../../../shared/checks/probes/sign-in'
import { asNumber, asString } from '../../../shared/json'
import { sha256Base64Url } from '../../../shared/tokens/encoding'
import { endpointOf } from '../../client/discover-server'
import { randomValue } from '../../client/sign-jwt'
import { describeAnswer } from '../../client/stop'
import { type Params, postToServer, toSearchParams } from '../../client/token-request'
import type { Sent } from '../../net/transport'
import { type Bench, type Procedure, Unpaired } from '../bench'
import { NOWHERE } from '../forge'
import { answerIn, paramsOf, serverOf } from '../repeat'
import { signInRequests } from '../templates'

const isPushed = (step: Step) => step.kind === 'pushed-authorization'
const isAnswered = ({ hop }: Sent) => (hop.response?.status ?? 400) < 400

/** With `prompt=none` and no cookies, a server that takes the request redirects at once, and nobody has to sign in. */
function silentRequest(step: Step): Params {
  const challenge = step.params.has('code_challenge') ? sha256Base64Url(randomValue()) : undefined
  return {
    ...paramsOf(step.params),
    client_id: step.params.get('client_id') ?? step.client?.id,
    state: randomValue(),
    code_challenge: challenge,
    prompt: 'none',
  }
}

/** The redirect that answers it is never followed. */
function open(bench: Bench, step: Step, params: Params): Promise<Sent> {
  const server = serverOf(bench, step)
  const url = new URL(endpointOf(bench.session, server, 'authorization_endpoint'))
  for (const [name, value] of toSearchParams(params)) url.searchParams.append(name, value)
  return bench.session.send({ method: 'GET', url: url.href, headers: [] }, { anchor: server.anchor })
}

function push(bench: Bench, step: Step, params: Params): Promise<Sent> {
  return postToServer(
    bench.session,
    serverOf(bench, step),
    ['pushed-authorization', 'pushed_authorization_request_endpoint'],
    params,
  )
}

async function pushedReference(bench: Bench, step: Step): Promise<{ params: Params; lifetime?: number }> {
  const request = silentRequest(step)
  const sent = await push(bench, step, request)
  const { request_uri, expires_in } = answerIn(sent)
  if (!request_uri) throw new Unpaired(`No request could be pushed: ${describeAnswer(sent)}`)
  return {
    params: { client_id: request.client_id, request_uri: asString(request_uri) },
    lifetime: asNumber(expires_in),
  }
}

export const AUTHORIZATION_PROCEDURES: Procedure[] = [
  {
    check: checks.redirectUri,
    on: (model) => signInRequests(model).filter((step) => step.params.has('redirect_uri')),
    async run(bench, step) {
      const send = (changes: Params) =>
        (isPushed(step) ? push : open)(bench, step, { ...silentRequest(step), ...changes })
      await bench.control(() => send({}), isAnswered)
      await bench.probe('a redirect URI on another host', () => send({ redirect_uri: `https://${NOWHERE}/callback` }))
      await bench.probe('a redirect URI that only begins like the registered one', () =>
        send({ redirect_uri: `${step.params.get('redirect_uri')}/other` }),
      )
    },
  },
  {
    check: checks.clientDocument,
    on: (model) =>
      signInRequests(model).filter(
        (step) =>
          !isPushed(step) &&
          step.params.get('client_id')?.startsWith('https://') &&
          step.server?.metadata?.client_id_metadata_document_supported,
      ),
    async run(bench, step) {
      await bench.control(() => open(bench, step, silentRequest(step)), isAnswered)
      // A file server ignores the query, and so serves a document that names another URL than the one asked for.
      const id = new URL(String(step.params.get('client_id')))
      id.searchParams.set('copy', '1')
      await bench.probe('a client id whose document names another URL', () =>
        open(bench, step, { ...silentRequest(step), client_id: id.href }),
      )
    },
  },
  {
    check: checks.requestUriExpired,
    on: (model) => signInRequests(model).filter(isPushed),
    async run(bench, step) {
      const late = await pushedReference(bench, step)
      const wait = bench.planWait('pushed request', late.lifetime, 0)
      const { params } = await pushedReference(bench, step)
      await bench.control(() => open(bench, step, params), isAnswered)
      await bench.wait('pushed request', wait)
      await bench.probe('an expired `request_uri`', () => open(bench, step, late.params))
    },
  },
]
