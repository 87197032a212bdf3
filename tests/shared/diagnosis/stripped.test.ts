import { expect, test } from 'vitest'
import { playCase } from './diagnose-file'
import { basic, denied, refusal } from './scene'

test("a proxy's capture is seen to be stripped when the API judges a token that does not show", async () => {
  const { diagnoses, causes } = await playCase({
    play(s) {
      s.discover()
      s.login({ access_token: s.accessToken({ aud: 'app' }) })
      s.cause()
      s.call(undefined, denied())
    },
  })
  expect(diagnoses).toMatchObject([{ cause: 'audience-not-the-api', entry: causes[0], certainty: 'likely' }])
})

const cookie = { cookie: 'session=1' }

test.each([
  ['proven', 'an `Authorization` header shows elsewhere', basic('app', 'Zk4vQ1x8Lm2Tw9Rb'), false],
  ['proven', 'cookies were kept', cookie, false],
  ['likely', 'neither shows', {}, false],
  ['likely', 'a call without the header worked', cookie, true],
])('a missing token is %s when %s', async (certainty, _, headers, served) => {
  const { diagnoses } = await playCase({
    play(s) {
      s.discover()
      if (served) {
        s.call(undefined)
        s.discover()
      }
      s.redeem(s.signIn(), {}, { headers })
      s.challenge()
    },
  })
  expect(diagnoses).toMatchObject([{ cause: 'token-not-sent', certainty }])
})

test('a code redeemed twice does no harm if the hidden token then works', async () => {
  const { outcome } = await playCase({
    play(s) {
      s.inBrowser()
      const signIn = s.signIn()
      s.redeem(signIn)
      s.redeem(signIn, {}, { response: refusal('invalid_grant') })
      s.call(undefined)
    },
  })
  expect(outcome).toBe('succeeded')
})
