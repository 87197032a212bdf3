import { loadScenario } from '../../../src/main/lab/scenarios'
import { runProbes } from '../../../src/main/probe/run-probes'
import { buildModel } from '../../../src/shared/analysis/build-model'
import { judgeProbes } from '../../../src/shared/checks/judge-probes'
import { maskTrace } from '../../../src/shared/masking/mask-trace'
import { Recorder } from '../../../src/shared/trace/recorder'

const A = 'https://as.a.example'
const B = 'https://as.b.example'

function withSecondClient({ federation, flow }) {
  const [home] = federation.domains
  home.clients.push({ ...home.clients[0], id: 'rival', auth: 'private_key_jwt' })
  flow.probes = { ...flow.probes, otherClients: { [A]: { id: 'rival' }, [B]: { id: 'rival' } } }
}

/** Each starts from a built-in scenario, and adds what its probes need. */
const SET_UPS = {
  chain: ['probing', () => undefined],
  idJag: ['id-jag', withSecondClient],
  signIn: ['refresh', withSecondClient],
  publicClient: [
    'public-client',
    ({ federation, flow }) => {
      const [home] = federation.domains
      home.server.refreshTokens = true
      home.apis[0].scopes.push('notes.write')
      flow.scope = 'openid notes.read'
      flow.probes = { widerScope: 'notes.write' }
    },
  ],
  secret: ['client-secret-basic', () => undefined],
  registered: ['issuer-discovery', () => undefined],
  document: ['client-metadata-document', () => undefined],
  pushed: ['pushed-authorization', ({ federation }) => Object.assign(federation.domains[0].server, { parLifetime: 5 })],
  dpop: ['dpop-nonces', () => undefined],
  certificate: ['certificate-bound', () => undefined],
  saml: ['saml-subject', () => undefined],
  opaque: ['opaque-token', () => undefined],
  shortLived: [
    'two-domains',
    ({ federation: { domains } }) => {
      domains[0].server.grantLifetime = 5
      domains[1].server.accessTokenLifetime = 5
    },
  ],
} as const

/** The verdicts come from the masked trace, as they do for a user. */
export async function probeLab(setUp: keyof typeof SET_UPS, { only, weaken, ...options } = {}) {
  const [id, prepare] = SET_UPS[setUp]
  const scenario = structuredClone(await loadScenario(id))
  prepare(scenario)
  weaken?.(scenario.federation, scenario.flow)
  const recorder = new Recorder({ origin: 'run' })
  await runProbes(
    { title: id, ...scenario },
    { recorder, only, confirm: () => [], waitSeconds: 0, repeatWrites: false, ...options },
  )
  const { trace } = recorder
  return { trace, findings: judgeProbes(await buildModel(await maskTrace(trace))) }
}
