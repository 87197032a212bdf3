import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { parse } from 'yaml'
import {
  addMember,
  addTrust,
  placeDomains,
  removeItem,
  renameDomain,
  renameMember,
  setField,
} from '../../../src/shared/federation/edit/changes'
import { editYaml } from '../../../src/shared/federation/edit/edit-yaml'
import { parseFederation } from '../../../src/shared/federation/parse-federation'

const FILE = readFileSync('tests/fixtures/formats/federation-v1.yaml', 'utf8')
const edited = (change) => parseFederation(editYaml(FILE, change), 'edited')

test('changing a value changes that line alone, and keeps its comment', () => {
  const change = setField(['domains', 0, 'server', 'issuer'], 'https://id.acme.example')
  expect(editYaml(FILE, change)).toBe(FILE.replace('https://login.acme.example', 'https://id.acme.example'))
})

test('adding a trust adds its lines alone', () => {
  expect(editYaml(FILE, addTrust('shop', 'acme'))).toBe(
    FILE.replace('    extraAudiences: []\n', '$&  - from: shop\n    to: acme\n'),
  )
})

test('removing an item keeps the comments of the others', () => {
  expect(editYaml(FILE, removeItem('trusts', 1))).toBe(
    FILE.replace(/\n {2}- from: photos[\s\S]*extraAudiences: \[\]\n/, ''),
  )
})

test('line endings and indentation stay as they were', () => {
  const text = 'version: 1\r\ndomains:\r\n- id: a   # first\r\n  server: {issuer: "https://a.example"}\r\n'
  expect(editYaml(text, addMember(0, 'clients'))).toBe(`${text}  clients:\r\n  - id: app-a\r\n`)
})

test('an empty map that gains fields is written as a block', () => {
  expect(editYaml('a: {}\n', setField(['a', 'b'], 'c'))).toBe('a:\n  b: c\n')
})

test('a value that YAML would misread is quoted', () => {
  for (const name of ['true', '12', 'a: b # c', '*', ' x']) expect(edited(setField(['name'], name)).name).toBe(name)
})

test('clearing the last field of an object removes the object', () => {
  expect(edited(setField(['trusts', 0, 'subject', 'template'], undefined)).trusts[0].subject).toBeUndefined()
})

test('an edit to an anchored value leaves its aliases as they were', () => {
  const text = 'a: &shared [x]\nb: *shared\n'
  expect(parse(editYaml(text, setField(['a'], ['y'])))).toEqual({ a: ['y'], b: ['x'] })
  expect(parse(editYaml(text, setField(['a'], undefined)))).toEqual({ b: ['x'] })
  expect(editYaml(text, setField(['c'], 1))).toBe(`${text}c: 1\n`)
})

test('a merged field can be overridden, and its removal is refused in words', () => {
  const text = 'a: &base { x: 1 }\nb:\n  <<: *base\n  y: 2\n'
  expect(editYaml(text, setField(['b', 'x'], 3))).toBe(`${text}  x: 3\n`)
  expect(() => editYaml(text, setField(['b', 'x'], undefined))).toThrow(/YAML merge/)
})

test('a new name reaches everything that refers to the old one', () => {
  const domain = edited(renameDomain(1, 'pics'))
  expect([domain.trusts[0].to, domain.trusts[1].from, domain.domains[0].personalClaims.email]).toEqual([
    'pics',
    'pics',
    ['pics'],
  ])
  const api = edited(renameMember(2, 'apis', 0, 'orders'))
  expect([api.domains[1].apis[0].calls, api.expectations[1].api]).toEqual([['orders'], 'orders'])
})

test('removing the only client that an edge admits closes the edge, and does not open it', () => {
  expect(edited(renameMember(1, 'apis', 0)).trusts[1].clients).toEqual([])
})

test('removing a domain removes what refers to it', () => {
  const { domains, trusts, expectations } = edited(renameDomain(2))
  expect([domains[1].apis[0].calls, trusts.length, expectations.length]).toEqual([[], 1, 1])
})

test('positions are written on one line, and removed by the automatic layout', () => {
  const text = editYaml(FILE, placeDomains(new Map([['shop', { x: 1.4, y: 2 }]])))
  expect(text.match(/position.*/g)).toEqual(['position: {x: 1, y: 2}'])
})
