import { listed } from '../refusal'
import { defineWarning } from './define-warning'

export const weakenedServer = defineWarning({
  id: 'weakened-server',
  title: 'A server is weak on purpose',
  spec: 'RFC 7523 §3',
  why: 'The matrix assumes that each server checks what it is sent, so more is within reach than it shows.',
  fix: 'Remove `weaknesses`, unless the design is meant to show an attack.',
  find: ({ federation }) =>
    federation.domains.flatMap(({ id, server, apis }) =>
      [{ ...server, id }, ...apis].flatMap(({ id: name, weaknesses = [] }) =>
        weaknesses.length > 0
          ? { message: `\`${name}\` leaves out these checks: ${listed(weaknesses)}.`, domains: [id] }
          : [],
      ),
    ),
})
