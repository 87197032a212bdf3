import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { toKeycloakRealms } from '../../../src/shared/federation/keycloak/realms'
import { parseFederation } from '../../../src/shared/federation/parse-federation'

const design = readFileSync('examples/keycloak/federation.yaml', 'utf8')
const exported = (change = (text) => text) => toKeycloakRealms(parseFederation(change(design), 'design'))
const usersOf = ({ text }) =>
  JSON.parse(text).users.map(({ username, realmRoles }) => [username, ...realmRoles].join(' '))

test('the example’s realm files are the export of its design', () => {
  const { files } = exported()
  expect(files.map(({ name }) => name)).toEqual(['a-realm.json', 'b-realm.json'])
  for (const { name, text } of files) expect(readFileSync(`examples/keycloak/${name}`, 'utf8')).toBe(text)
})

test('only those whom the edge lets cross get the role and a linked account', () => {
  expect(exported().files.map(usersOf)).toEqual([['ada read to-b', 'cody read'], ['ada@a.example albums.read']])
})

test('text in a design cannot make Keycloak read its environment', () => {
  const { files } = exported((text) => text.replace('research', '"${HOME}"'))
  expect(files[0].text).not.toContain('${HOME}')
  expect(JSON.parse(files[0].text).users[0].attributes['claim:department']).toEqual(['"${HOME}"'])
})

test.each([
  ['auth: client_secret_basic', 'auth: private_key_jwt', 'in place of `private_key_jwt`'],
  ['users: [staff]', 'actingClient: authorization-server', 'cannot redeem a grant for its client'],
  ['scopes: [albums.read,', 'binding: dpop, scopes: [albums.read,', '`dpop` is left out'],
  [/users: \[staff\]\n.*/, 'subject: { template: guest }', 'several users arrive as `guest`'],
])('with %s changed to %s, the list says what Keycloak cannot express', (from, to, gap) => {
  expect(exported().unsupported.join()).not.toContain(gap)
  expect(exported((text) => text.replace(from, to)).unsupported.join()).toContain(gap)
})
