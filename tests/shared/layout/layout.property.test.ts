import fc from 'fast-check'
import { expect, test } from 'vitest'
import { buildModel } from '../../../src/shared/analysis/build-model'
import { layoutFlow } from '../../../src/shared/layout/flow'
import { layoutMap } from '../../../src/shared/layout/map'
import { layoutSequence } from '../../../src/shared/layout/sequence'
import { shorten, textWidth } from '../../../src/shared/layout/text-width'
import { hop, traceOf } from '../../support/traces'
import { expectTidy } from './support'

const server = fc.nat(5).map((number) => `https://s${number}.example`)
const call = fc.record({
  to: server,
  sender: fc.oneof(fc.constantFrom('client', 'browser'), server),
  token: fc.nat(3),
  mints: fc.boolean(),
})
const hops = fc
  .array(call, { minLength: 1, maxLength: 30, size: 'max' })
  .map((calls) =>
    calls.map(({ to, sender, token, mints }) =>
      mints
        ? hop(
            `POST ${to}/token`,
            { form: { grant_type: 'client_credentials' } },
            { json: { access_token: `token-number-${token}` } },
            { sender },
          )
        : hop(`GET ${to}/things`, { headers: { authorization: `Bearer token-number-${token}` } }, {}, { sender }),
    ),
  )
const edges = fc.array(
  fc.record({
    from: fc.nat(29),
    to: fc.nat(29),
    label: fc.string({ maxLength: 80, size: 'max' }),
    token: fc.option(fc.constant('t'), { nil: undefined, freq: 2 }),
  }),
  { maxLength: 80, size: 'max' },
)
const width = fc.integer({ min: 200, max: 2400 })

async function analysisOf(someHops, moreLineage = []) {
  const model = await buildModel(traceOf(someHops))
  return { model: { ...model, lineage: [...model.lineage, ...moreLineage] }, findings: [], diagnoses: [] }
}

test('no card, label or line of the Flow view covers another card or label, whatever the lineage', () =>
  fc.assert(
    fc.asyncProperty(hops, edges, width, async (someHops, lineage, room) => {
      const layout = layoutFlow(await analysisOf(someHops, lineage), { width: room })
      expect(layout.cards.flatMap((card) => card.hops)).toEqual([...someHops.keys()])
      expectTidy(layout, layout.cards)
    }),
  ))

test('rows stay put as hops and their responses arrive', () =>
  fc.assert(
    fc.asyncProperty(hops, fc.nat(), width, async (someHops, cut, room) => {
      const sent = someHops.slice(0, 1 + (cut % someHops.length))
      const soFar = sent.with(-1, { ...sent.at(-1), response: undefined, pending: true })
      const rowsOf = async (drawn) =>
        layoutFlow(await analysisOf(drawn), { width: room, running: true }).cards.map(({ y }) => y)
      expect((await rowsOf(someHops)).slice(0, soFar.length)).toEqual(await rowsOf(soFar))
    }),
  ))

test('the Sequence view gives every request and response a clear row', () =>
  fc.assert(
    fc.asyncProperty(hops, width, async (someHops, room) => {
      const layout = layoutSequence(await analysisOf(someHops), { width: room })
      expect(layout.messages).toHaveLength(2 * someHops.length)
      expectTidy(layout, layout.messages)
    }),
  ))

test('the Map places every hop with one party, and no line crosses a party', () =>
  fc.assert(
    fc.asyncProperty(hops, fc.boolean(), async (someHops, wide) => {
      const layout = layoutMap(await analysisOf(someHops), { wide })
      expect(layout.places.flatMap((place) => place.hops).sort((a, b) => a - b)).toEqual([...someHops.keys()])
      expectTidy(layout, layout.places)
    }),
  ))

test('shortened text fits, and begins as the original does', () =>
  fc.assert(
    fc.property(
      fc.string({ unit: 'grapheme', maxLength: 60, size: 'max' }),
      fc.integer({ min: 20, max: 300 }),
      (text, room) => {
        const short = shorten(text, room, 11)
        expect(textWidth(short, 11)).toBeLessThanOrEqual(room + 1)
        expect(text.startsWith(short.replace(/…$/, ''))).toBe(true)
      },
    ),
  ))
