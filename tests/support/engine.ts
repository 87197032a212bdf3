import { once } from 'node:events'
import { request } from 'node:http'
import { createInterface } from 'node:readline'

/** Talks to an engine as its page does, but with any header that a test chooses. */
export function engineClient(pageUrl) {
  const { port, hash } = new URL(pageUrl)
  const token = new URLSearchParams(hash.slice(1)).get('token')

  async function open(path, { method = 'POST', headers = { authorization: `Bearer ${token}` }, body } = {}) {
    const [response] = await once(
      request({ host: '127.0.0.1', port, path, method, headers, agent: false }).end(body),
      'response',
    )
    return response
  }

  async function send(path, options) {
    const response = await open(path, options)
    return {
      status: response.statusCode,
      headers: response.headers,
      text: Buffer.concat(await response.toArray()).toString(),
    }
  }

  async function call(route, input = {}) {
    const { result, error } = JSON.parse((await send(`/api/${route}`, { body: JSON.stringify(input) })).text)
    if (error !== undefined) throw new Error(error)
    return result
  }

  /** `until(id, test)` resolves with the first view of that trace, the latest included, that passes the test. */
  async function watch() {
    const response = await open('/api/events', { method: 'GET' })
    const lines = createInterface({ input: response }).on('error', () => {})
    const latest = new Map()
    lines.on('line', (line) => {
      const event = JSON.parse(line)
      if (event.type === 'trace') latest.set(event.open.id, event.open)
    })
    const until = async (id, test = (view) => view.state === 'done') => {
      while (!latest.has(id) || !test(latest.get(id))) await once(lines, 'line')
      const view = latest.get(id)
      if (view.state === 'done') latest.delete(id)
      return view
    }
    return { until, lines, stop: () => response.destroy() }
  }

  return { port, token, send, call, watch }
}
