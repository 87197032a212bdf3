import './VerdictMark.css'
import { Check, CircleQuestionMark, TriangleAlert, X } from 'lucide-react'
import type { Verdict } from '../../shared/analysis/types'

const MARKS = {
  pass: { Icon: Check, word: 'Passed' },
  warn: { Icon: TriangleAlert, word: 'Warning' },
  fail: { Icon: X, word: 'Failed' },
  unknown: { Icon: CircleQuestionMark, word: 'Unknown' },
}

/** Each verdict has a shape of its own, so that colour is never the only sign. */
export function VerdictMark({ verdict, decorative }: { verdict: Verdict; decorative?: boolean }) {
  const { Icon, word } = MARKS[verdict]
  const naming = decorative ? { 'aria-hidden': true } : { role: 'img', 'aria-label': word }
  return <Icon className="verdict-mark" data-tone={verdict} {...naming} />
}
