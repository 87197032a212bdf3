import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { computeReach } from '../../../src/shared/federation/reach/reach'
import { RULES } from '../../../src/shared/federation/refusal'
import { WARNING_RULES } from '../../../src/shared/federation/warnings/catalogue'
import { ADA, api, domain, federationOf, home } from '../../support/federations'

const edge = (from, to, fields) => ({ from, to, ...fields })
const design = (trusts, changed = {}) => ({
  domains: [changed.a ?? home(), changed.b ?? domain('b'), changed.c ?? domain('c')],
  trusts,
})
const direct = (fields, changed) => design([edge('a', 'b', fields)], changed)
const chain = (first, second, changed) => design([edge('a', 'b', first), edge('b', 'c', second)], changed)
const withAda = { b: domain('b', { users: [ADA] }) }
const twoScopes = { c: domain('c', { apis: [api('c', { scopes: ['read', 'pay'] })] }) }
const detour = (scopes) =>
  design(
    [
      edge('a', 'c', { scopes: { read: ['read'] } }),
      edge('a', 'b', { scopes: { read: ['read'] } }),
      edge('b', 'c', { scopes }),
    ],
    twoScopes,
  )
const loop = (fields) => design([edge('a', 'b', fields), edge('b', 'a', fields)])
const reader = { a: home({ apis: [api('a', { scopes: ['read', 'pay'] })], users: [{ ...ADA, scopes: ['read'] }] }) }
const roundTrip = (scopes) => design([edge('a', 'b'), edge('b', 'a', { scopes })], reader)
const withClient = (auth) => direct({}, { a: home({ clients: [{ id: 'app', auth }] }) })
const serverB = (fields) => direct({}, { b: domain('b', { server: { issuer: 'https://as.b.example', ...fields } }) })
const declaring = (ids) => direct({}, { a: home({ personalClaims: { groups: ids } }) })

// Each row: the warning, what its message says, a design that has it, and one that differs in the fix alone.
const CASES = [
  ['accidental-transitivity', 'from `a` who reach `b` can pass on into `c`', chain(), chain({}, { transitive: true })],
  [
    'accidental-transitivity',
    'from `a`',
    chain({}, { users: ['staff'] }),
    chain({ namespace: 'a:' }, { users: ['staff'] }),
  ],
  ['trust-cycle', 'a → b → a', loop(), loop({ transitive: false })],
  [
    'scope-growth',
    '`read` at `a` earns `albums.write`',
    direct({ scopes: { read: ['albums.write'] } }),
    direct({ scopes: { read: ['albums.read'] } }),
  ],
  [
    'scope-growth',
    'gains `pay` at `c`, which they do not get by the direct edge',
    detour({ read: ['pay'] }),
    detour({ read: ['read'] }),
  ],
  [
    'scope-growth',
    'gains `pay` at `a`, which they do not hold at home',
    roundTrip({ read: ['pay'] }),
    roundTrip({ read: ['read'] }),
  ],
  [
    'subject-collision',
    '`ada of b`, `ada of a` share the subject `ada`',
    direct({}, withAda),
    direct({ subject: { template: '{sub}@a' } }, withAda),
  ],
  [
    'subject-collision',
    'sends `x`, `y` to the same subject',
    direct({ subject: { map: { x: 'u', y: 'u' } } }),
    direct({ subject: { map: { x: 'u', y: 'v' } } }),
  ],
  ['claim-injection', 'copies `email`, `groups`', direct({}, withAda), direct({ namespace: 'a:' }, withAda)],
  [
    'claim-injection',
    'copies `groups`',
    chain({}, { users: ['admins'] }),
    chain({ withhold: ['groups'] }, { users: ['admins'] }),
  ],
  [
    'personal-data-spread',
    '`c` learns `email`',
    chain({ namespace: 'a:' }, { withhold: ['email'] }),
    chain({ namespace: 'a:' }, { withhold: ['a:email'] }),
  ],
  ['personal-data-spread', '`b` learns `groups`', declaring([]), declaring(['b'])],
  ['several-audiences', 'also name `c`', direct({ extraAudiences: ['c'] }), direct()],
  ['refresh-across-boundary', '`b` issues refresh tokens', direct({ refreshTokens: true }), direct()],
  [
    'secret-to-discovered-server',
    '`app` sends its secret',
    withClient('client_secret_post'),
    withClient('private_key_jwt'),
  ],
  ['outside-cannot-reach-lab', 'cannot fetch the keys of `a`', serverB({ external: true }), serverB()],
  ['weakened-server', '`grant-audience`', serverB({ weaknesses: ['grant-audience'] }), serverB()],
]

test.each(CASES)('%s: %s', (id, message, flawed, fixed) => {
  const found = (fields) => computeReach(federationOf(fields)).warnings.filter((warning) => warning.id === id)
  const [warning] = found(flawed)
  expect(warning.message).toContain(message)
  expect(warning.edges.length + warning.domains.length).toBeGreaterThan(0)
  expect(found(fixed)).toEqual([])
})

test('a plain two-domain design has no warning', () => {
  expect(computeReach(federationOf(direct())).warnings).toEqual([])
})

test('domains that all trust each other get one warning of cycles', () => {
  const ids = ['a', 'b', 'c']
  const trusts = ids.flatMap((from) => ids.filter((to) => to !== from).map((to) => edge(from, to)))
  expect(computeReach(federationOf(design(trusts))).warnings.filter(({ id }) => id === 'trust-cycle')).toHaveLength(1)
})

test('every warning has a case here, and every warning and rule is in the manual', () => {
  const ids = WARNING_RULES.map(({ id }) => id)
  expect(new Set(CASES.map(([id]) => id))).toEqual(new Set(ids))
  const manual = readFileSync('docs/federation-file.md', 'utf8')
  expect([...ids, ...Object.keys(RULES)].filter((id) => !manual.includes(`\n| \`${id}\` `))).toEqual([])
})
