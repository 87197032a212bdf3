import { cite } from '../define'
import { defineProbe } from '../define-probe'

/** It sends nothing of its own: it is the second verdict on each refused probe (ruling T30). */
export const errorCode = defineProbe({
  id: 'probe-error-code',
  title: 'Each refusal has the right error code',
  spec: cite('RFC 6749', '5.2'),
  requirements: ['CHAIN-32', 'RFC8693-4', 'RFC7523-2', 'RI-5'],
  why: 'Clients, and the people who support them, act on the code.',
  fix: 'Use `invalid_grant` for a bad code or grant, `invalid_request` for a bad subject token, `invalid_target` for a bad target, `invalid_client` for bad credentials and `invalid_token` at an API.',
})
