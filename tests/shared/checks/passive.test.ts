import { describe, expect, it } from 'vitest'
import { PASSIVE_CHECKS } from '../../../src/shared/checks/catalogue'
import { worstOf } from '../../../src/shared/checks/define'
import { maskTrace } from '../../../src/shared/masking/mask-trace'
import { CASES } from './all-cases'
import { asTrace, findingsIn } from './kit'

const verdicts = (findings) => findings.map(({ check, hop, verdict }) => `${hop} ${check} ${verdict}`)

it('has, for every check, a case that passes and one that does not', () => {
  expect(Object.keys(CASES).sort()).toEqual(PASSIVE_CHECKS.map(({ id }) => id).sort())
  const oneSided = Object.entries(CASES).filter(([, cases]) => {
    const shown = cases.map(([verdict]) => verdict)
    return !shown.includes('pass') || !(shown.includes('fail') || shown.includes('warn'))
  })
  expect(oneSided.map(([id]) => id)).toEqual([])
})

describe.each(Object.entries(CASES))('%s', (id, cases) => {
  it.each(cases)('%s when %s', async (verdict, _, traffic) => {
    const findings = await findingsIn(traffic)
    const worst = worstOf(findings.filter(({ check }) => check === id))
    expect(worst?.verdict ?? 'silent', worst?.message).toBe(verdict)
    expect(findings.filter(({ message }) => /undefined|\[object|NaN|could not read the hop/.test(message))).toEqual([])
    expect(verdicts(await findingsIn(await maskTrace(asTrace(traffic)))), 'once masked').toEqual(verdicts(findings))
  })
})
