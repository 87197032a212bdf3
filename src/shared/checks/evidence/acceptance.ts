import type { Model } from '../../analysis/model'
import { splitScope } from '../../oauth'
import { fail, pass, type Ruling, unknown, warn } from '../define'
import type { Trial } from '../define-probe'
import { duration, quoteAll } from '../wording'
import { expiryOf, LEEWAY_SECONDS } from './time'
import { beyond } from './values'

export function accepted({ change }: Trial): string {
  return `The server accepted ${change}.`
}

/** A server may answer a request for too much scope by giving less. */
export function judgeWiderScope({ control, probe, change }: Trial, broken = fail): Ruling {
  const usual = [...splitScope(control.params.get('scope')), ...(control.issued?.scopes ?? [])]
  const added = beyond(splitScope(probe.params.get('scope')), usual)
  const stated =
    probe.json?.scope !== undefined || (probe.issued?.claims?.scope ?? probe.issued?.claims?.scp) !== undefined
  if (!stated) return unknown(`The server answered ${change}, and does not say what scope it gave.`)
  const given = added.filter((scope) => probe.issued?.scopes?.includes(scope))
  return given.length > 0
    ? broken(`The server gave ${quoteAll(given)}, in answer to ${change}.`)
    : pass(`The server answered ${change}, but left that scope out.`)
}

export function judgeLateToken({ probe, change }: Trial, model: Model): Ruling {
  const token = probe.sent.assertion ?? probe.sent.access
  const late = probe.time - ((token && expiryOf(token, model)) ?? probe.time)
  if (late <= 0) return unknown(`The server accepted ${change}, but by its own clock that had not yet expired.`)
  const story = `The server accepted ${change}, ${duration(late)} after its end.`
  return late > LEEWAY_SECONDS
    ? fail(story)
    : warn(`${story} That may be its allowance for clock skew; a wait of ${duration(LEEWAY_SECONDS)} more would tell.`)
}
