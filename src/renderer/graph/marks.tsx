import './marks.css'
import type { Standing } from '../../shared/layout/hop-summary'
import { VerdictMark } from '../ui/VerdictMark'

const BLAME_WORDS = { cause: 'Root cause', suspect: 'Likely cause', symptom: undefined }

export function Tally({ tally }: Pick<Standing, 'tally'>) {
  if (!tally) return null
  return (
    <span className="tally" data-tone={tally.verdict}>
      {tally.count}
      <VerdictMark verdict={tally.verdict} />
    </span>
  )
}

export function BlameTag({ blame, mark }: Pick<Standing, 'blame'> & { mark?: string }) {
  const words = mark ?? (blame && BLAME_WORDS[blame])
  if (!words) return null
  return (
    <span className="blame-tag truncate" data-custom={mark !== undefined}>
      {words}
    </span>
  )
}
