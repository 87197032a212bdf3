import { expect, test } from 'vitest'
import { compareClaims } from '../../../src/shared/analysis/claim-changes'

test('names what an exchange did to each claim, identity first', () => {
  const before = {
    jti: '1',
    exp: 900,
    email: 'a@a.example',
    scope: 'read write',
    aud: 'app',
    sub: 'ada',
    groups: ['a'],
    acr: '1',
    roles: ['x', 'y'],
  }
  const after = {
    jti: '2',
    exp: 60,
    scope: 'read',
    aud: 'as',
    sub: 'ada@a',
    groups: ['a', 'b'],
    acr: '1',
    roles: ['y', 'x'],
    act: {},
  }
  expect(compareClaims(before, after).map(({ claim, change }) => `${claim} ${change}`)).toEqual([
    'sub mapped',
    'aud changed',
    'scope narrowed',
    'act added',
    'acr kept',
    'email withheld',
    'groups widened',
    'roles kept',
    'exp shorter',
    'jti renewed',
  ])
})
