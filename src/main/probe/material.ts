import type { Step } from '../../shared/analysis/model'
import { stepAt } from '../../shared/checks/evidence/traffic'
import { beyond, SIGN_IN_SCOPES } from '../../shared/checks/evidence/values'
import { asStrings } from '../../shared/json'
import { splitScope } from '../../shared/oauth'
import { type Client, loadClient } from '../client/client-auth'
import { entryFor } from '../client/discover-server'
import { KeyReader } from '../client/keys'
import type { Params } from '../client/token-request'
import { type Bench, Unpaired } from './bench'
import { memberFor, newToken, obtain, serverOf } from './repeat'

// What a good run cannot give, and the flow's `probes` can.

export function lacking(what: string, key: string): Unpaired {
  return new Unpaired(`It needs ${what}. Name one in the flow's \`probes.${key}\`.`)
}

export function otherClient(bench: Bench, step: Step): Promise<Client> {
  const { session } = bench
  const { issuer } = serverOf(bench, step)
  const given = entryFor(session, Object.entries(session.flow.probes?.otherClients ?? {}), issuer)
  if (!given) throw lacking(`a second client at \`${issuer}\``, 'otherClients')
  return loadClient(given, new KeyReader(session.options.baseDir), `probes.otherClients.${issuer}`)
}

/**
 * The step's scope and one more. A scope that nobody has heard of would be refused for that alone, so it is the
 * user's, or else one that the server offers and that `held` lacks.
 */
export function widerScope(bench: Bench, step: Step, held: string[] | undefined): Params {
  const usual = step.params.has('scope') ? splitScope(step.params.get('scope')) : (step.issued?.scopes ?? [])
  const offered = held ? asStrings(step.server?.metadata?.scopes_supported) : []
  const known = [...(held ?? []), ...usual, ...(step.issued?.scopes ?? []), ...SIGN_IN_SCOPES]
  const extra = bench.session.flow.probes?.widerScope ?? beyond(offered, known)[0]
  if (!extra) throw lacking('a scope that exists but was not granted', 'widerScope')
  return { scope: [...usual, extra].join(' ') }
}

/** A grant from this exchange, for someone other than the flow's user. */
export async function grantFor(
  bench: Bench,
  exchange: Step,
  key: 'unknownUser' | 'privilegedUser',
  who: string,
): Promise<string> {
  const { probes, login } = bench.session.flow
  const person = probes?.[key]
  if (!person) throw lacking(who, key)
  if (person.subjectToken) return newToken(bench, exchange, { subject_token: person.subjectToken })
  const { subject } = exchange.sent
  const signIn = stepAt(bench.model, subject?.issuedAt)
  if (!subject || !signIn?.sent.code || login !== 'auto') {
    throw new Unpaired(`That user cannot be signed in here. Give \`probes.${key}.subjectToken\`.`)
  }
  const tokens = await obtain(bench, signIn, {}, { user: person })
  return newToken(bench, exchange, { subject_token: String(tokens[memberFor(subject)]) })
}
