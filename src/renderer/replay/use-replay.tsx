import { useState } from 'react'
import type { ReplayChange, ReplayPlan } from '../../shared/api/replay'
import { call } from '../engine'
import { ReplayDialog } from './ReplayDialog'
import { startReplay } from './replays'

/** `begin` starts at once when there is nothing to ask, and otherwise opens `dialog`, which the caller renders. */
export function useReplay(id: string) {
  const [asking, setAsking] = useState<{ plan: ReplayPlan; change?: ReplayChange }>()
  const [busy, setBusy] = useState(false)

  async function begin(change?: ReplayChange): Promise<void> {
    setBusy(true)
    try {
      const plan = await call('replay.plan', { id, change })
      if (plan.hosts.length > 0 || plan.missing.length > 0) setAsking({ plan, change })
      else await startReplay({ id, change })
    } finally {
      setBusy(false)
    }
  }

  return { begin, busy, dialog: asking && <ReplayDialog id={id} {...asking} onClose={() => setAsking(undefined)} /> }
}
