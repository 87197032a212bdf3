import type { Finding } from '../../shared/analysis/types'
import { checkById } from '../../shared/checks/catalogue'

/** XML 1.0 has no way to write control characters or lone surrogates, even escaped. */
const UNWRITABLE = /[^\t\n\x20-\x7e\xa0-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu

function xml(text: string): string {
  return text.replace(UNWRITABLE, '\ufffd').replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`)
}

function explanation({ check, message, evidence = [], mismatch, spec }: Finding): string {
  const values = mismatch?.map(({ label, value }) => `${label}: ${value}`) ?? []
  return [message, ...values, ...evidence, spec, checkById(check)?.fix ?? []].flat().join('\n')
}

const BODIES: Record<Finding['verdict'], (finding: Finding) => string> = {
  pass: ({ message }) => `<system-out>${xml(message)}</system-out>`,
  warn: (finding) => `<system-out>Warning: ${xml(explanation(finding))}</system-out>`,
  fail: (finding) => `<failure message="${xml(finding.message)}">${xml(explanation(finding))}</failure>`,
  unknown: ({ message }) => `<skipped message="${xml(message)}"/>`,
}

function testCase(finding: Finding): string {
  const name = `${checkById(finding.check)?.title ?? finding.check} (hop ${finding.hop + 1})`
  return `    <testcase classname="${xml(finding.check)}" name="${xml(name)}">${BODIES[finding.verdict](finding)}</testcase>`
}

/**
 * One test case for each finding: `fail` is a failure and `unknown` is skipped.
 * `stopped` says why the flow ended early, so that a report is never green for a run that failed.
 */
export function toJUnit(name: string, findings: readonly Finding[], stopped?: string): string {
  const count = (verdict: Finding['verdict']) => findings.filter((finding) => finding.verdict === verdict).length
  const flow =
    stopped === undefined
      ? []
      : [`    <testcase classname="flow" name="The flow succeeds"><failure message="${xml(stopped)}"/></testcase>`]
  const totals = `name="${xml(name)}" tests="${findings.length + flow.length}" failures="${count('fail') + flow.length}" errors="0" skipped="${count('unknown')}"`
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites ${totals}>`,
    `  <testsuite ${totals}>`,
    ...flow,
    ...findings.map(testCase),
    '  </testsuite>',
    '</testsuites>',
    '',
  ].join('\n')
}
