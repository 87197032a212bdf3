import { isResourceCall } from '../../shared/analysis/endpoints'
import type { Model, Step } from '../../shared/analysis/model'
import { type Flow, type FlowEdit, REQUEST_KINDS, type RequestKind } from '../../shared/flow/schema'
import { escapeVariables } from '../../shared/flow/variables'
import type { Change } from '../client/edits'
import { intendedKind, isOwn } from './token-path'

const NOT_AT_A_SERVER: RequestKind[] = ['challenge', 'resource', 'resource-metadata']

/** Undefined for a request that a flow does not make. */
export function requestKindOf(step: Step): RequestKind | undefined {
  if (!isOwn(step)) return undefined
  if (isResourceCall(step.kind)) return step.sent.access || step.tokenHidden ? 'resource' : 'challenge'
  return REQUEST_KINDS.find((kind) => kind === intendedKind(step))
}

function issuerOf(step: Step, kind: RequestKind): string | undefined {
  return NOT_AT_A_SERVER.includes(kind) || kind === 'server-metadata'
    ? undefined
    : (step.signIn?.server ?? step.server)?.issuer
}

/** Which of a run's requests of its kind a step is. A nonce retry and a followed redirect belong to the one before. */
function placeOf(model: Model, step: Step, kind: RequestKind): { nth: number; of: number } {
  const alike = model.steps.filter(
    (other) => requestKindOf(other) === kind && issuerOf(other, kind) === issuerOf(step, kind),
  )
  const distinct = alike.filter((_, at) => {
    const previous = alike[at - 1]
    return (
      previous?.oauthError?.code !== 'use_dpop_nonce' &&
      (kind === 'login' || !previous?.redirect || kind === 'authorization')
    )
  })
  return { nth: distinct.filter(({ index }) => index <= step.index).length, of: distinct.length }
}

/** `counted`: the flow made this trace itself, so its requests can be told apart by number. */
export function editFor(model: Model, step: Step, kind: RequestKind, change: Change, counted: boolean): FlowEdit {
  const { nth, of } = placeOf(model, step, kind)
  const issuer =
    issuerOf(step, kind) ?? (kind === 'server-metadata' && !counted ? step.expected?.identifier : undefined)
  const numbered = counted && (of > 1 || kind === 'server-metadata')
  return { on: kind, ...(issuer && { issuer }), ...(numbered && { nth }), ...change }
}

/** A code flow names its resource twice, and a fix to one request alone would only move the failure to the other. */
export function companionEdits(model: Model, step: Step, edit: FlowEdit): FlowEdit[] {
  const { signIn } = step
  const resource = edit.params?.resource
  if (!signIn || resource === undefined) return []
  const other = model.steps[(edit.on === 'token' ? signIn.requestAt : signIn.redeemedAt[0]) ?? -1]
  if (other && String(other.params.getAll('resource')) !== String(step.params.getAll('resource'))) return []
  const on = edit.on === 'token' ? other && requestKindOf(other) : 'token'
  return on ? [{ on, issuer: edit.issuer, params: { resource } }] : []
}

/** Later edits are applied last, so these win over any that the flow has. */
export function withEdits(flow: Flow, edits: FlowEdit[]): Flow {
  return { ...flow, edits: [...(flow.edits ?? []), ...escapeVariables(edits)] }
}
