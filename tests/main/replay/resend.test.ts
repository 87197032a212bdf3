import { afterAll, beforeAll, expect, test } from 'vitest'
import { startCli } from '../../support/cli'
import { engineClient } from '../../support/engine'
import { formOf, startServer, startWorld } from '../client/world'

let engine
let client
let events

beforeAll(async () => {
  engine = await startCli(['serve', '--no-open'])
  client = engineClient(engine.firstLine)
  events = await client.watch()
})

afterAll(async () => {
  events.stop()
  await engine.stop()
})

const finish = async (route, input) => events.until((await client.call(route, input)).id)
const runFlow = (flow) =>
  finish('runs.start', { source: { flow: JSON.stringify({ login: 'auto', timeout: 60, ...flow }) } })

/** Edits the last request that the test picks, as the window shows it. */
function resend({ id, trace }, isWanted, edit) {
  const hop = trace.hops.findLastIndex(({ request }) => isWanted(request))
  const { request } = trace.hops[hop]
  return finish('replay.start', { id, change: { hop, request: { ...request, ...edit(request) } } })
}

test('an API call is sent again by itself, with its real token, and the original is kept', async () => {
  const { api, server } = await startWorld()
  const original = await runFlow({ request: { url: api.url } })
  const seen = server.seen.length
  const again = await resend(
    original,
    ({ url }) => url === api.url,
    ({ url }) => ({ url: `${url}?page=2` }),
  )

  expect([server.seen.length, api.seen.at(-1).url.search]).toEqual([seen, '?page=2'])
  expect(again.trace.hops.map(({ response }) => response.status)).toEqual(
    original.trace.hops.map(({ response }) => response.status),
  )
  expect((await client.call('traces.get', { id: original.id })).trace).toEqual(original.trace)
})

test('an exchange is resent with no second sign-in, and later hops use its result', async () => {
  const [home, { api, server }] = [await startServer(), await startWorld()]
  const clients = { [home.issuer]: { id: 'app' }, [server.issuer]: { id: 'app' } }
  const original = await runFlow({ request: { url: api.url }, home: { issuer: home.issuer }, clients })
  const again = await resend(
    original,
    ({ body }) => body?.includes('subject_token'),
    ({ body }) => ({ body: `${body}&scope=more` }),
  )

  expect([again.trace.context.stop, again.trace.hops.length]).toEqual([undefined, original.trace.hops.length])
  expect(home.requestsTo('/authorize')).toHaveLength(1)
  expect(home.issued.get(formOf(server.seen.at(-1)).assertion).get('scope')).toBe('more')
})

test('a spent code is replaced by a fresh one, and edits add up', async () => {
  const { api, server } = await startWorld()
  const isToken = ({ url }) => url.endsWith('/token')
  const original = await runFlow({ request: { url: api.url } })
  const first = await resend(original, isToken, ({ body }) => ({ body: `${body}&a=%24%7BHOME%7D` }))
  const second = await resend(first, isToken, ({ headers }) => ({ headers: [...headers, ['X-B', '2']] }))

  expect(second.trace.context.stop).toBeUndefined()
  const last = server.requestsTo('/token').at(-1)
  expect([formOf(last).a, last.headers['x-b'], server.issued.size]).toEqual(['${HOME}', '2', 3])
  const foreign = ({ body }) => ({ body: `${body}&b=masked-0123456789ab` })
  await expect(resend(original, isToken, foreign)).rejects.toThrow('masked secret')
})

test("a lab run takes an edit, but not to a server's own request", async () => {
  const original = await finish('runs.start', { source: { scenario: 'two-domains' } })
  const again = await resend(
    original,
    ({ body }) => body?.includes('subject_token'),
    ({ body }) => ({ body: body.replace('as.b.example', 'as.z.example') }),
  )
  expect(again.trace.context.stop.message).toContain('invalid_target')

  const hop = original.trace.hops.findIndex(({ sender }) => sender.startsWith('https://'))
  const change = { hop, request: original.trace.hops[hop].request }
  await expect(client.call('replay.start', { id: original.id, change })).rejects.toThrow(
    'Edit one that the client made',
  )
})
