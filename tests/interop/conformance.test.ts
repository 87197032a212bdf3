import { expect, test } from 'vitest'
import { listScenarios, runScenario } from './conformance-suite'

/** Where the suite's server misbehaves on purpose: the check that must stop the client. */
const REFUSALS = {
  'auth/resource-mismatch': 'resource-metadata-matches',
  'auth/metadata-issuer-mismatch': 'issuer-matches',
  'auth/iss-supported-missing': 'response-issuer',
  'auth/iss-wrong-issuer': 'response-issuer',
  'auth/iss-unexpected': 'response-issuer',
  'auth/iss-normalized': 'response-issuer',
}
const NEVER_SATISFIED = 'auth/scope-retry-limit'

const scenarios = await listScenarios()

test('the suite has 33 auth scenarios', () => {
  expect(scenarios).toHaveLength(33)
})

test.for(scenarios)('%s', async (name) => {
  const { passed, log, checks, report } = await runScenario(name)
  expect(checks.filter(({ status }) => status === 'FAILURE' || status === 'WARNING')).toEqual([])
  expect(passed, log).toBe(true)

  const check = REFUSALS[name]
  expect(report.outcome).toBe(check ? 'refused' : name === NEVER_SATISFIED ? 'failed' : 'succeeded')
  if (check) expect(report.findings).toContainEqual(expect.objectContaining({ check, verdict: 'fail' }))
})
