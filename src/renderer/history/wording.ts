import type { Verdict } from '../../shared/analysis/types'
import type { HistoryEntry } from '../../shared/api/captures'

export const OUTCOMES: Record<HistoryEntry['outcome'], { verdict: Verdict; word: string }> = {
  succeeded: { verdict: 'pass', word: 'Succeeded' },
  failed: { verdict: 'fail', word: 'Failed' },
  refused: { verdict: 'fail', word: 'Stopped by a check' },
  cancelled: { verdict: 'unknown', word: 'Cancelled' },
  inconclusive: { verdict: 'unknown', word: 'Inconclusive' },
  empty: { verdict: 'unknown', word: 'No OAuth traffic' },
  unreadable: { verdict: 'warn', word: 'Cannot be opened' },
}

const TIME = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' })

export function timeOfSaving(savedAt: number): string {
  return TIME.format(savedAt)
}
