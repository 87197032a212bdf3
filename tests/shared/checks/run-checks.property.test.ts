import fc from 'fast-check'
import { expect, it } from 'vitest'
import { buildModel } from '../../../src/shared/analysis/build-model'
import { defineCheck } from '../../../src/shared/checks/define'
import { judgeSteps, runChecks } from '../../../src/shared/checks/run-checks'
import { CASES } from './all-cases'
import { asTrace, chain } from './kit'

const TRACES = Object.values(CASES).flatMap((cases) => cases.map(([, , traffic]) => asTrace(traffic)))
const text = fc.oneof(
  fc.string(),
  fc.constantFrom('__proto__', 'constructor', '`', '%', 'https://', 'https://[', '{tenantid}', 'a.b.c'),
)
const value = fc.oneof(
  text,
  fc.jsonValue({ maxDepth: 2 }),
  fc.constantFrom(1e308, -1e15, { toString: 1 }, [[]], [null]),
)

const pick = (items, choice: number) => items[choice % items.length]

function spoilObject(object, choice: number, replacement) {
  return { ...object, [pick([...Object.keys(object), 'cnf', 'aud', 'scope', 'token_endpoint'], choice)]: replacement }
}

/** Replaces one claim or header member in every copy of one JWT. */
function spoilJwt(trace, choice: number, replacement) {
  const json = JSON.stringify(trace)
  const part = pick(json.match(/eyJ[\w-]+(?=\.)/g) ?? [undefined], choice)
  if (!part) return trace
  const spoilt = spoilObject(JSON.parse(Buffer.from(part, 'base64url').toString()), choice >> 4, replacement)
  return JSON.parse(json.replaceAll(part, Buffer.from(JSON.stringify(spoilt)).toString('base64url')))
}

function spoilMessage(message, choice: number, replacement) {
  const asText = typeof replacement === 'string' ? replacement : JSON.stringify(replacement)
  if (choice % 3 === 0)
    return { ...message, headers: message.headers.map(([name, old], at) => [name, at === choice % 2 ? asText : old]) }
  if (message.body?.startsWith('{'))
    return { ...message, body: JSON.stringify(spoilObject(JSON.parse(message.body), choice >> 2, replacement)) }
  const field = message.body ? 'body' : 'url'
  const pair = pick(message[field]?.match(/\w+=[^&]*/g) ?? [undefined], choice >> 2)
  return pair
    ? { ...message, [field]: message[field].replace(pair, () => `${pair.split('=')[0]}=${encodeURIComponent(asText)}`) }
    : message
}

function spoil(trace, [where, choice, replacement]) {
  if (where === 'jwt') return spoilJwt(trace, choice, replacement)
  const index = choice % trace.hops.length
  const hop = trace.hops[index]
  return hop[where]
    ? {
        ...trace,
        hops: trace.hops.with(index, { ...hop, [where]: spoilMessage(hop[where], choice >> 4, replacement) }),
      }
    : trace
}

it('reads hostile values in any message or token without tripping', async () => {
  const damage = fc.array(fc.tuple(fc.constantFrom('request', 'response', 'jwt'), fc.nat(), value), {
    minLength: 1,
    maxLength: 6,
  })
  await fc.assert(
    fc.asyncProperty(fc.nat(TRACES.length - 1), damage, async (index, changes) => {
      const trace = changes.reduce(spoil, TRACES[index])
      for (const { message, hop, origin = hop, mismatch = [] } of runChecks(await buildModel(trace))) {
        expect(message).not.toContain('could not read the hop')
        expect(origin).toBeLessThanOrEqual(hop)
        for (const side of mismatch) expect(side.value).toBeTypeOf('string')
      }
    }),
  )
})

it('turns a check that throws into one unknown verdict', async () => {
  const model = await buildModel(chain())
  const judge = () => JSON.parse('not JSON')
  const broken = defineCheck({
    id: 'broken',
    title: '',
    spec: '',
    requirements: [],
    why: '',
    fix: '',
    on: 'challenge',
    judge,
  })
  expect(judgeSteps([broken], model.steps, model)).toMatchObject([{ check: 'broken', hop: 0, verdict: 'unknown' }])
})
