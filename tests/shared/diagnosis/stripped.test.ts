import { expect, test } from 'vitest'
import { playCase } from './diagnose-file'
import { denied, refusal } from './scene'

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

test('the same bare challenge twice means that no token was sent', async () => {
  const { diagnoses } = await playCase({
    play(s) {
      s.discover()
      s.login()
      s.challenge()
    },
  })
  expect(diagnoses).toMatchObject([{ cause: 'token-not-sent', certainty: 'proven' }])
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
