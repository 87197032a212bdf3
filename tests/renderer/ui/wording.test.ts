import { expect, test } from 'vitest'
import { formatMoment, formatRelative } from '../../../src/renderer/ui/wording'

test.each([
  [0, 'now'],
  [60, 'in 60 s'],
  [3540, 'in 59 min'],
  [-7200, '2 h ago'],
  [1.8e12, 'in 57,039 years'],
])('a time %i seconds away reads "%s"', (seconds, words) => {
  expect(formatRelative(1000 + seconds, 1000)).toBe(words)
})

test('a time is written in UTC, and one beyond the calendar does not throw', () => {
  expect(formatMoment(1_800_000_000_123)).toBe('2027-01-15 08:00:00 UTC')
  expect(formatMoment(1e300)).toBe('no valid time')
})
