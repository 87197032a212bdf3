import { describe, expect, test } from 'vitest'
import { claimsOf, identityOf } from '../../../src/shared/federation/identity'
import { Policy } from '../../../src/shared/federation/policy'
import { ADA, api, domain, federationOf, home } from '../../support/federations'

const ada = {
  subject: 'ada',
  client: 'app',
  scopes: ['read', 'write'],
  claims: { email: 'ada@a.example', groups: ['staff'] },
}

function policyWith(edge = {}) {
  const a = home({
    apis: [api('a', { scopes: ['read', 'write'], calls: ['inner'] }), api('a', { id: 'inner' })],
    clients: [{ id: 'app' }, { id: 'reader', scopes: ['read'], clientCredentials: true }],
    users: [ADA, { id: 'bob', scopes: ['write'] }],
  })
  const b = domain('b', { apis: [api('b', { scopes: ['read', 'admin'] })], clients: [{ id: 'other' }] })
  return new Policy(federationOf({ domains: [a, b, domain('c')], trusts: [{ from: 'a', to: 'b', ...edge }] }))
}

const exchange = (edge, request = {}) =>
  policyWith(edge).exchange({ from: 'a', to: 'b', client: 'app', subject: ada, ...request })
const redeem = (edge, request = {}) =>
  policyWith(edge).redeem({ from: 'a', to: 'b', client: 'app', grant: ada, ...request })

describe('sign-in', () => {
  const signIn = (request) => policyWith().signIn({ domain: 'a', client: 'app', user: 'ada', ...request })

  test('gives what both the user and the client may have', () => {
    expect(signIn({ client: 'reader' }).token).toEqual({ ...ada, client: 'reader', scopes: ['read'] })
    expect(signIn({ user: 'bob', scopes: ['read', 'write'] }).token.scopes).toEqual(['write'])
    expect(signIn({ api: 'inner' }).token.scopes).toEqual(['read'])
    expect(signIn({ client: 'reader', user: undefined }).token.subject).toBe('reader')
    expect(signIn({ client: 'registered-just-now' }).allowed).toBe(true)
  })

  test.each([
    [{ user: 'eve' }, 'unknown-user'],
    [{ client: 'other' }, 'foreign-client'],
    [{ client: 'api-a' }, 'foreign-client'],
    [{ user: undefined }, 'user-required'],
    [{ user: 'bob', scopes: ['read'] }, 'scope-not-held'],
  ])('refuses %j', (request, rule) => {
    expect(signIn(request)).toMatchObject({ allowed: false, rule })
  })
})

describe('exchange', () => {
  test('maps the subject and scopes, and withholds claims', () => {
    const edge = {
      subject: { template: '{sub}@a' },
      withhold: ['email'],
      scopes: { write: ['admin'] },
      extraAudiences: ['c'],
    }
    expect(exchange(edge)).toMatchObject({ audiences: ['https://as.b.example', 'https://as.c.example'] })
    expect(exchange(edge).grant).toEqual({
      subject: 'ada@a',
      client: 'app',
      scopes: ['admin'],
      claims: { groups: ['staff'] },
    })
  })

  test('lets a scope earn its namesake, if the receiver knows it', () => {
    expect(exchange({}).grant.scopes).toEqual(['read'])
  })

  test('prefers the table to the template, and does not read a name as an inherited member', () => {
    const subject = { map: { ada: 'u1' }, template: '{email}' }
    expect(exchange({ subject }).grant.subject).toBe('u1')
    expect(exchange({ subject }, { subject: { ...ada, subject: 'constructor' } }).grant.subject).toBe('ada@a.example')
  })

  test('refuses a subject that templates have blown up', () => {
    const long = { ...ada, subject: 'a'.repeat(1500) }
    expect(exchange({ subject: { template: '{sub}{sub}' } }, { subject: long }).rule).toBe('subject-not-mapped')
  })

  const visitor = { subject: { ...ada, cameFrom: 'c' } }
  const toApi = { client: 'api-a', subjectAudiences: ['https://api.a.example/api-a'] }
  test.each([
    ['no-trust', 'invalid_target', [{}, { to: 'c' }], [{}, {}]],
    ['not-token-holder', 'invalid_request', [{}, { client: 'api-a' }], [{}, toApi]],
    ['client-not-allowed', 'unauthorized_client', [{ clients: ['reader'] }], [{ clients: ['app'] }]],
    ['user-not-allowed', 'invalid_request', [{ users: ['bob'] }], [{ users: ['staff'] }]],
    ['not-transitive', 'invalid_request', [{ transitive: false }, visitor], [{ transitive: false }]],
    [
      'acting-client',
      'invalid_target',
      [{ actingClient: 'authorization-server' }],
      [{ actingClient: 'authorization-server' }, { brokered: true }],
    ],
    [
      'subject-not-mapped',
      'invalid_request',
      [{ subject: { template: '{phone}' } }],
      [{ subject: { template: '{email}' } }],
    ],
    ['scope-not-held', 'invalid_scope', [{}, { scopes: ['admin'] }], [{}, { scopes: ['admin', 'read'] }]],
  ])('refuses by %s, and allows its control', (rule, error, bad, good) => {
    expect(exchange(...bad)).toMatchObject({ allowed: false, rule, error })
    expect(exchange(...good).allowed).toBe(true)
  })
})

describe('redemption', () => {
  test('namespaces claims, and notes where the identity came from', () => {
    expect(redeem({ namespace: 'a:' }).token).toEqual({
      ...ada,
      scopes: ['read'],
      cameFrom: 'a',
      claims: { 'a:email': 'ada@a.example', 'a:groups': ['staff'] },
    })
  })

  test('gives no scope that the edge cannot earn, whatever the grant says', () => {
    expect(
      redeem({ scopes: { read: ['read'] } }, { grant: { ...ada, scopes: ['read', 'admin'] } }).token.scopes,
    ).toEqual(['read'])
  })

  test('never copies a reserved claim, nor makes one by namespacing', () => {
    const grant = identityOf({ sub: 'ada', acr: 'mfa', cnf: { jkt: 'k' }, idp: 'x', ope: 'admin' })
    expect(claimsOf(redeem({}, { grant }).token)).toEqual({ sub: 'ada', client_id: 'app', idp: 'a', ope: 'admin' })
    expect(redeem({ namespace: 'sc' }, { grant }).token.claims).toEqual({})
  })

  test('refuses an untrusted issuer and an unknown subject', () => {
    expect(redeem({}, { from: 'c' })).toMatchObject({ rule: 'issuer-not-trusted', error: 'invalid_grant' })
    expect(redeem({ subject: { at: 'receiver', map: { bob: 'u2' } } })).toMatchObject({
      rule: 'subject-unknown',
      error: 'invalid_grant',
    })
    expect(redeem({ subject: { at: 'receiver', map: { ada: 'u1' } } }).token.subject).toBe('u1')
  })
})

test('an API calls only the APIs that it is meant to, with no more scope than it was sent', () => {
  const delegate = (client, target) =>
    policyWith().delegate({
      domain: 'a',
      client,
      api: target,
      subject: ada,
      subjectAudiences: [`https://api.a.example/${client}`],
    })
  expect(delegate('api-a', 'inner').token).toEqual({ ...ada, client: 'api-a', scopes: ['read'] })
  expect(delegate('inner', 'api-a').rule).toBe('call-not-allowed')
})

test('an API serves a token with any one of its scopes', () => {
  expect(policyWith().serve('api-b', ada)).toEqual({ allowed: true, scopes: ['read'] })
  expect(policyWith().serve('api-b', { ...ada, scopes: ['write'] }).error).toBe('insufficient_scope')
})
