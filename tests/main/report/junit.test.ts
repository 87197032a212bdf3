import { DOMParser, onErrorStopParsing } from '@xmldom/xmldom'
import { expect, it } from 'vitest'
import { toJUnit } from '../../../src/main/report/junit'

const finding = (verdict: string, message = 'A message.') => ({
  check: 'grant-audience',
  hop: 6,
  spec: 'RFC 7523 §3',
  verdict,
  message,
})

function read(xml: string) {
  const document = new DOMParser({ onError: onErrorStopParsing }).parseFromString(xml, 'text/xml')
  return (tag: string) => [...document.getElementsByTagName(tag)]
}

it('has a case for each finding: fail is a failure, unknown is skipped, and a warning passes', () => {
  const all = read(
    toJUnit(
      'A run',
      ['pass', 'warn', 'fail', 'unknown'].map((verdict) => finding(verdict)),
    ),
  )
  expect(['tests', 'failures', 'skipped'].map((name) => all('testsuite')[0].getAttribute(name))).toEqual([
    '4',
    '1',
    '1',
  ])
  expect(all('testcase').map((each) => each.firstChild.nodeName)).toEqual([
    'system-out',
    'system-out',
    'failure',
    'skipped',
  ])
  expect(all('failure')[0].textContent).toContain('RFC 7523 §3')
})

it('is not green for a flow that stopped with no failed check', () => {
  const all = read(toJUnit('A run', [finding('pass')], 'Nothing listens there.'))
  expect(all('testsuite')[0].getAttribute('failures')).toBe('1')
  expect(all('failure')[0].getAttribute('message')).toBe('Nothing listens there.')
})

it('keeps text from the wire as text', () => {
  const markup = '"/><testcase name="x">]]>&amp; 😀'
  const all = read(toJUnit(markup, [finding('fail', `${markup}\x00\x1b\ud800`)]))
  expect(all('testcase')).toHaveLength(1)
  expect(all('failure')[0].getAttribute('message')).toBe(`${markup}\ufffd\ufffd\ufffd`)
})
