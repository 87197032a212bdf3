import fc from 'fast-check'
import { expect, test } from 'vitest'
import { buildModel } from '../../../src/shared/analysis/build-model'
import { diffTraces } from '../../../src/shared/diff/diff-traces'
import { maskTrace } from '../../../src/shared/masking/mask-trace'
import { healthyChain, hop, traceOf, unsignedJwt } from '../../support/traces'

const { hops: healthy, grant } = healthyChain()
const names = fc.constantFrom(
  ...'iss sub aud scope exp cnf jwk kid keys issuer resource authorization_servers token_endpoint jwks_uri access_token token_type client_id code state error grant_type assertion request redirect_uri response_type active __proto__ toString'.split(
    ' ',
  ),
)
const text = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.webUrl(),
  fc.constantFrom('', '%', '\ud800', 'constructor', '[REDACTED]', 'https://as.a.example', 'urn:x', 'data:,x', grant),
)
const object = fc.dictionary(names, fc.oneof(text, fc.jsonValue({ maxDepth: 2 }), fc.constant({ toString: 1 })))
const value = fc.oneof(
  text,
  fc.tuple(object, object).map(([claims, header]) => `${unsignedJwt(claims, { ...header, alg: 'ES256' })}AAAA`),
)
const headers = fc.dictionary(
  fc.constantFrom(
    'authorization',
    'dpop',
    'location',
    'link',
    'www-authenticate',
    'date',
    'age',
    'cookie',
    'set-cookie',
  ),
  fc
    .tuple(fc.constantFrom('', 'Bearer ', 'Basic ', 'Bearer issuer=', 'Bearer resource_metadata='), value)
    .map((parts) => parts.join('')),
)
const message = fc.oneof(
  fc.record({ headers, form: fc.dictionary(names, value) }),
  fc.record({ headers, json: fc.oneof(object, fc.dictionary(names, value)) }),
  fc.record({ headers, body: value }),
)
const known = fc.constantFrom(...healthy)
const hostile = fc
  .tuple(
    fc.constantFrom('GET', 'POST'),
    fc.oneof(
      text,
      known.map(({ request }) => request.url),
    ),
    message,
    message,
    fc.constantFrom(200, 302, 401),
  )
  .map(([method, url, request, response, status]) => hop(`${method} ${url}`, request, { ...response, status }))
const halfKnown = fc.tuple(known, hostile).map(([one, { response }]) => ({ ...one, response }))
const traces = fc.array(fc.oneof(known, hostile, halfKnown), { maxLength: 14 }).map((hops) => traceOf(hops))

test('any traffic gives a coherent model, which can be masked and compared', async () => {
  await fc.assert(
    fc.asyncProperty(traces, async (trace) => {
      const model = await buildModel(trace)
      const parties = model.parties.map(({ id }) => id)
      expect(new Set(parties).size).toBe(parties.length)
      for (const { from, to, flow, index } of model.steps) {
        expect(parties).toEqual(expect.arrayContaining([from, to]))
        expect(model.flows[flow]).toContain(index)
      }
      for (const { from, to } of model.lineage) expect(from).toBeLessThan(to)
      expect(diffTraces(model, model).differences).toEqual([])
      expect((await maskTrace(trace)).hops).toHaveLength(trace.hops.length)
    }),
  )
})

test('JSON nested far too deeply is survived', async () => {
  const deep = `{"issuer":"x","token_endpoint":"y","a":${'['.repeat(100_000)}${']'.repeat(100_000)}}`
  const model = await buildModel(await maskTrace(traceOf([hop('GET https://as.example/m', {}, { body: deep })])))
  expect(diffTraces(model, model).differences).toEqual([])
})
