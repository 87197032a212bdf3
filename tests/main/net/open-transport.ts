import { onTestFinished } from 'vitest'
import { createTransport } from '../../../src/main/net/transport'
import { Recorder } from '../../../src/shared/trace/recorder'

/** No name is looked up and no proxy is used, unless the test says how. */
export function openTransport(options) {
  const recorder = new Recorder({ origin: 'run' })
  const transport = createTransport({ recorder, env: {}, resolve: async () => ['127.0.0.1'], timeout: 60, ...options })
  onTestFinished(() => transport.close())
  return { ...transport, recorder }
}

export function get(url) {
  return { method: 'GET', url, headers: [] }
}
