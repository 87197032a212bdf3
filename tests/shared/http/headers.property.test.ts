import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { formatChallenge, parseChallenges } from '../../../src/shared/http/challenge'
import { parseLinks } from '../../../src/shared/http/link'

const name = fc.stringMatching(/^[a-z][a-z_]{0,10}$/)
const params = fc.dictionary(name, fc.string(), { maxKeys: 4 })
const debris = fc.string({ unit: fc.constantFrom(...'a B=,;"\\<>/\t\n\0é'), maxLength: 200 })

describe('WWW-Authenticate', () => {
  test('any list of challenges reads back as it was written', () => {
    fc.assert(
      fc.property(fc.array(fc.record({ scheme: name, params }), { maxLength: 4 }), (challenges) => {
        const header = challenges.map(({ scheme, params }) => formatChallenge(scheme.toUpperCase(), params)).join(', ')
        expect(parseChallenges(header)).toEqual(challenges)
      }),
    )
  })

  test('debris yields only well-formed challenges', () => {
    fc.assert(fc.property(debris, (text) => parseChallenges(text).every(({ scheme }) => /^[a-z]+$/.test(scheme))))
  })

  test('a value from the wire cannot break out of a header', () => {
    fc.assert(fc.property(debris, (text) => /^[\x20-\x7e]*$/.test(formatChallenge('Bearer', { realm: text }))))
  })

  test('token68, spaces round the equals sign and unquoted URLs are read', () => {
    expect(
      parseChallenges('Negotiate YWJj==, Bearer Realm = "a, b",resource_metadata=https://x.example/m, DPoP'),
    ).toEqual([
      { scheme: 'negotiate', params: {}, token68: 'YWJj==' },
      { scheme: 'bearer', params: { realm: 'a, b', resource_metadata: 'https://x.example/m' } },
      { scheme: 'dpop', params: {} },
    ])
  })
})

describe('Link', () => {
  test('any list of links reads back as it was written', () => {
    const link = fc.record({ target: fc.webUrl({ withQueryParameters: true }), rel: name, title: fc.string() })
    fc.assert(
      fc.property(fc.array(link, { maxLength: 4 }), (links) => {
        const header = links.map(
          ({ target, rel, title }) => `<${target}>; title=${JSON.stringify(title)};REL=${rel.toUpperCase()}`,
        )
        const read = parseLinks(header.join(', ')).map(({ target, rels, params }) => ({
          target,
          rel: rels[0],
          title: params.title,
        }))
        expect(read).toEqual(links)
      }),
    )
  })

  test('debris yields only targets that were in it', () => {
    fc.assert(fc.property(debris, (text) => parseLinks(text).every(({ target }) => text.includes(`<${target}>`))))
  })

  test('a stray quote in a target is kept, and does not swallow the next link (T2)', () => {
    const links = parseLinks(
      '<https://api.example.com/resource">; rel="resource_uri", <https://as.example.com/m>; rel="a b"',
    )
    expect(links.map(({ target, rels }) => [target, rels])).toEqual([
      ['https://api.example.com/resource"', ['resource_uri']],
      ['https://as.example.com/m', ['a', 'b']],
    ])
  })
})
