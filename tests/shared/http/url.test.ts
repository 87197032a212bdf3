import { expect, test } from 'vitest'
import { resourceCovers, resourceMetadataUrl, serverMetadataUrls } from '../../../src/shared/http/url'

test.each([
  ['https://api.example.com/resource/1?x=1', true],
  ['https://API.example.com:443/resource', true],
  ['https://api.example.com/resource2', false],
  ['https://api.example.com/resource/%2e%2e/admin', false],
  ['https://api.example.com:8443/resource', false],
  ['https://api.example.co/?u=https://api.example.com/resource', false],
  ['https://i.example.com/resource', false],
  ['https://user@api.example.com/resource', false],
  ['http://api.example.com/resource', false],
])('V14: the resource covers %s: %s', (called, covered) => {
  expect(resourceCovers('https://api.example.com/resource', called)).toBe(covered)
})

test('V12: the well-known part is inserted first, and appended last', () => {
  expect(serverMetadataUrls('https://as.example.com/issuer1')).toEqual([
    'https://as.example.com/.well-known/oauth-authorization-server/issuer1',
    'https://as.example.com/.well-known/openid-configuration/issuer1',
    'https://as.example.com/issuer1/.well-known/openid-configuration',
  ])
})

test('resource metadata sits between host and path', () => {
  expect(resourceMetadataUrl('https://a.example/')).toBe('https://a.example/.well-known/oauth-protected-resource')
  expect(resourceMetadataUrl('https://a.example/v1')).toBe('https://a.example/.well-known/oauth-protected-resource/v1')
})
