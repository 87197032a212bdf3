import { readFileSync } from 'node:fs'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { InputError } from '../../../src/shared/errors'
import { readLessons } from '../../../src/shared/learn/read-lessons'

const sample = readFileSync('tests/fixtures/formats/lesson-v1/lesson.md', 'utf8')
const read = (text) => readLessons(new Map([['mine/lesson.md', text]]))

test('the version 1 sample opens, whatever its line endings', () => {
  const [lesson] = read(sample)
  expect(lesson).toMatchObject({ id: 'mine', title: 'My own lesson', group: 'Your lessons' })
  expect(lesson.steps.map(({ title, hop, run }) => [title, hop, run.faults])).toEqual([
    ['The challenge', 'challenge', undefined],
    ['A wrong target', 'jwt-bearer', ['exchange-targets-api']],
  ])
  expect(read(sample.replaceAll('\n', '\r\n'))).toEqual([lesson])
})

test.each([
  ['hop: jwt-bearer', 'hopp: jwt-bearer', 'mine/lesson.md, line 21: hopp: there is no such field'],
  ['answer: Refuses', 'answer: Perhaps', 'line 26: ask.answer: it must be one of the options'],
  ['version: 1', 'version: 2', 'newer Hopscope'],
  ['```yaml\nhop: challenge', '```\nhop: challenge', 'line 8: a step begins with a yaml block'],
  [
    '{ scenario: two-domains }',
    '{ federation: gone.yaml, flow: gone.yaml }',
    'mine/gone.yaml, and there is no such file',
  ],
  ['---\nversion', 'version', 'line 1: a lesson begins with its settings'],
])('with %j changed to %j, the error names the cause', (from, to, message) => {
  expect(() => read(sample.replace(from, to))).toThrow(message)
})

test('a damaged lesson is read or refused, and never crashes', () => {
  fc.assert(
    fc.property(fc.nat(sample.length), fc.nat(30), fc.string(), (at, cut, junk) => {
      try {
        return read(sample.slice(0, at) + junk + sample.slice(at + cut))[0].steps.length > 0
      } catch (error) {
        return error instanceof InputError
      }
    }),
  )
})
