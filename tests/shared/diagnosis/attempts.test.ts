import { expect, test } from 'vitest'
import { playCase } from './diagnose-file'
import { denied } from './scene'

const lacking = (scope) => (s) => {
  s.discover()
  const { access_token } = s.login()
  s.call(access_token)
  s.call(access_token, denied('insufficient_scope', `scope="${scope}"`))
}

const diagnosesOf = async (...attempts) => {
  const { diagnoses } = await playCase({
    play(s) {
      for (const attempt of attempts) {
        attempt(s)
        s.wait(60)
      }
    },
  })
  return diagnoses.map(({ cause, entry, symptom }) => ({ cause, entry, symptom }))
}

function expiring(s) {
  s.discover()
  const { access_token } = s.login()
  s.call(access_token)
  s.wait(700)
  s.call(access_token, denied())
}

test.each([
  ['scope-missing', lacking('write')],
  ['token-out-of-time', expiring],
])('a flow that half works and is tried again has the diagnosis of its first attempt: %s', async (cause, attempt) => {
  const once = await diagnosesOf(attempt)
  expect(once).toMatchObject([{ cause }])
  expect(await diagnosesOf(attempt, attempt, attempt)).toEqual(once)
})

test('an attempt that fails on another value is no repeat', async () => {
  expect((await diagnosesOf(lacking('admin'), lacking('write')))[0].symptom).toBe(15)
})

test('an expiry that a refresh made good is not the first attempt of a later one', async () => {
  const diagnoses = await diagnosesOf((s) => {
    const first = s.login({ refresh_token: s.random() })
    s.wait(700)
    s.call(first.access_token, denied())
    const { access_token } = s.refresh(first.refresh_token)
    s.call(access_token)
    s.wait(700)
    s.call(access_token, denied())
  })
  expect(diagnoses).toMatchObject([{ cause: 'token-out-of-time', symptom: 6 }])
})
