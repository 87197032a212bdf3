import { expect, test } from 'vitest'
import { explainTerm } from '../../../src/shared/glossary/explain-term'

test('a name is explained as the kind that it was met as', () => {
  expect(explainTerm('parameter', 'iss')?.spec).toBe('RFC 9207 §2')
  expect(explainTerm('claim', 'iss')?.spec).toBe('RFC 7519 §4.1.1')
  expect(explainTerm('header', 'WWW-Authenticate')?.spec).toBe('RFC 6750 §3')
})

test('a claim in a JSON body is still explained', () => {
  expect(explainTerm('parameter', 'aud')?.spec).toBe('RFC 7519 §4.1.3')
})

test.each(['x-made-up', 'constructor', '__proto__'])('%s has no explanation', (name) => {
  expect(explainTerm('header', name)).toBeUndefined()
})
