import type { Model, Step } from '../../../shared/analysis/model'
import * as checks from '../../../shared/checks/probes/token-endpoint'
import { parseJsonObject } from '../../../shared/json'
import { randomValue } from '../../client/sign-jwt'
import type { PostOptions } from '../../client/token-request'
import type { Bench, Procedure } from '../bench'
import { NOWHERE, strangerKey } from '../forge'
import { serverOf, unchanged, vary } from '../repeat'
import { acceptedRequests, tokenRequests } from '../templates'

const withAssertion = (model: Model) => tokenRequests(model, (step) => step.sent.clientAssertion)
const withResource = (model: Model) =>
  tokenRequests(model, (step) => step.kind !== 'token-exchange' && step.params.has('resource'))

async function wrongCredentials(bench: Bench, step: Step): Promise<[change: string, options: PostOptions]> {
  const { client } = serverOf(bench, step)
  if (client?.signingKey && step.client?.methods.includes('private_key_jwt')) {
    const { key } = await strangerKey(client.algorithm ?? client.signingKey.algorithm)
    return [
      "a client JWT signed with a stranger's key",
      { client: { ...client, signingKey: { ...client.signingKey, key } } },
    ]
  }
  if (client?.secret) return ['a wrong client secret', { client: { ...client, secret: randomValue() } }]
  return ['a client without its certificate', { identity: null }]
}

export const TOKEN_ENDPOINT_PROCEDURES: Procedure[] = [
  {
    check: checks.resourceUnknown,
    on: withResource,
    run: (bench, step) => vary(bench, step, 'an unknown `resource`', () => ({ resource: `https://${NOWHERE}/api` })),
  },
  {
    check: checks.resourceMalformed,
    on: withResource,
    run: (bench, step) =>
      vary(bench, step, 'a `resource` with a fragment', () => ({ resource: `${step.params.get('resource')}#part` })),
  },
  {
    check: checks.assertionSubject,
    on: withAssertion,
    run: (bench, step) =>
      vary(bench, step, 'a client JWT with another `sub`', unchanged, {
        change: { clientAssertion: { claims: { sub: NOWHERE } } },
      }),
  },
  {
    check: checks.assertionAudience,
    on: withAssertion,
    async run(bench, step) {
      const addressedTo = (aud: string | string[]) => ({ change: { clientAssertion: { claims: { aud } } } })
      await vary(bench, step, 'a client JWT for another server', unchanged, addressedTo(`https://${NOWHERE}`))
      await vary(
        bench,
        step,
        'a client JWT with a second audience',
        unchanged,
        addressedTo(['{value}', `https://${NOWHERE}`]),
      )
    },
  },
  {
    check: checks.clientCredentials,
    on: (model) => tokenRequests(model, (step) => step.client?.methods.length),
    async run(bench, step) {
      const [change, options] = await wrongCredentials(bench, step)
      await vary(bench, step, change, unchanged, options)
    },
  },
  {
    check: checks.registrationRedirect,
    on: (model) => acceptedRequests(model, 'registration').filter((step) => step.params.has('redirect_uris')),
    async run(bench, step) {
      const { request } = step.hop
      const { anchor } = serverOf(bench, step)
      const headers = request.headers.filter(([name]) => !/^content-length$/i.test(name))
      const register = (changes: object) =>
        bench.session.send(
          { ...request, headers, body: JSON.stringify({ ...parseJsonObject(request.body), ...changes }) },
          { anchor },
        )
      await bench.control(() => register({}))
      await bench.probe('a registration with a remote http redirect URI', () =>
        register({ redirect_uris: [`http://${NOWHERE}/callback`] }),
      )
    },
  },
]
