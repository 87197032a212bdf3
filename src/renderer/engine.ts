import { create } from 'zustand'
import type { RouteName, Routes } from '../shared/api'
import type { InputOf, OutputOf } from '../shared/api/route'
import type { EngineEvent, OpenedFile } from '../shared/api/traces'

/** `refused`: the engine answers, but not to this page's token. */
export type Connection = 'connecting' | 'connected' | 'lost' | 'refused'

export const useConnection = create<Connection>(() => 'connecting')

const RECONNECT_MS = 1000

function request(path: string, init?: RequestInit): Promise<Response> {
  const token = new URLSearchParams(location.hash.slice(1)).get('token') ?? ''
  return fetch(`/api/${path}`, { ...init, headers: { ...init?.headers, authorization: `Bearer ${token}` } })
}

async function post<Result>(path: string, body: BodyInit, type: string, signal?: AbortSignal): Promise<Result> {
  const response = await request(path, { method: 'POST', body, headers: { 'content-type': type }, signal }).catch(
    (error) => {
      throw signal?.aborted ? error : new Error('The engine does not answer. Start Hopscope again.')
    },
  )
  const answer: { result: Result; error?: string } = await response.json()
  if (answer.error !== undefined) throw new Error(answer.error)
  return answer.result
}

/** Rejects with an error whose message is fit to show. */
export function call<Name extends RouteName>(
  name: Name,
  input: InputOf<Routes[Name]>,
): Promise<OutputOf<Routes[Name]>> {
  return post(name, JSON.stringify(input), 'application/json')
}

export function upload(file: File, signal?: AbortSignal): Promise<OpenedFile> {
  return post(`upload?name=${encodeURIComponent(file.name)}`, file, 'application/octet-stream', signal)
}

/** Follows the engine's events for the life of the page, and keeps `useConnection` true. */
export async function followEvents(onEvent: (event: EngineEvent) => void): Promise<void> {
  for (;;) {
    const response = await request('events').catch(() => undefined)
    if (response && !response.ok) return useConnection.setState('refused', true)
    if (response?.body) {
      useConnection.setState('connected', true)
      for await (const line of linesOf(response.body)) onEvent(JSON.parse(line))
    }
    useConnection.setState('lost', true)
    await new Promise((resolve) => setTimeout(resolve, RECONNECT_MS))
  }
}

/** Ends quietly when the connection breaks. */
async function* linesOf(body: NonNullable<Response['body']>): AsyncGenerator<string> {
  const reader = body.pipeThrough(new TextDecoderStream()).getReader()
  let unfinished = ''
  for (;;) {
    const chunk = await reader.read().catch(() => undefined)
    if (!chunk || chunk.done) return
    const lines = chunk.value.split('\n')
    lines[0] = unfinished + lines[0]
    unfinished = lines.pop() ?? ''
    yield* lines.filter((line) => line.trim())
  }
}
