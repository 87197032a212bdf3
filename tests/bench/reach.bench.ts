import { stringify } from 'yaml'
import { parseFederation } from '../../src/shared/federation/parse-federation'
import { computeReach } from '../../src/shared/federation/reach/reach'

// Reads and answers federations of 50 domains, 200 APIs and 100 pairs of user and client. The target is 2 s each.

const DOMAINS = 50
const TARGET_MS = 2000
const ids = Array.from({ length: DOMAINS }, (_, index) => index)
const pairs = ids.flatMap((from) => ids.filter((to) => to !== from).map((to) => [from, to]))
const edge = ([from, to], policy = {}) => ({ from: `d${from}`, to: `d${to}`, ...policy })
const scopesAt = (domain, api) => [`d${domain}.${api}.read`, `d${domain}.${api}.write`]

function mixedPolicy([from, to]) {
  const api = (from + to) % 4
  return {
    subject: { template: `{sub}@d${from}` },
    scopes: { [scopesAt(from, to % 4)[0]]: [scopesAt(to, api)[0]], [scopesAt(from, api)[1]]: scopesAt(to, from % 4) },
    ...(from % 2 === 0 && { namespace: `d${from}:` }),
    ...(to % 3 === 0 && { withhold: ['email'] }),
    ...((from + to) % 5 === 0 && { users: ['staff'] }),
  }
}

const shapes = {
  'a chain': ids.slice(1).map((to) => edge([to - 1, to])),
  'a ring with chords, mixed policy': pairs
    .filter(([from, to]) => [1, 7, 20].includes((to - from + DOMAINS) % DOMAINS))
    .map((pair) => edge(pair, mixedPolicy(pair))),
  'all trust all, no policy': pairs.map((pair) => edge(pair)),
  'all trust all, mixed policy': pairs.map((pair) => edge(pair, mixedPolicy(pair))),
}

const domains = ids.map((index) => ({
  id: `d${index}`,
  server: { issuer: `https://as.d${index}.example` },
  apis: [0, 1, 2, 3].map((api) => ({
    id: `d${index}-${api}`,
    resource: `https://api.d${index}.example/${api}`,
    scopes: scopesAt(index, api),
    calls: api === 0 && index % 10 < 9 ? [`d${index + 1}-0`] : [],
  })),
  clients: [{ id: `app${index}` }],
  users: ['staff', 'contractors'].map((group) => ({
    id: `${group}${index}`,
    groups: [group],
    claims: { email: `${group}@d${index}.example`, department: 'sales' },
  })),
}))

for (const [shape, trusts] of Object.entries(shapes)) {
  const text = stringify({ version: 1, domains, trusts })
  const started = performance.now()
  const federation = parseFederation(text, shape)
  const read = performance.now()
  const { rows, warnings } = computeReach(federation)
  const ended = performance.now()
  const routes = rows.flatMap((row) => row.routes)
  const allowed = routes.filter(({ predicted }) => predicted === 'allowed').length
  console.log(
    `reach, ${shape} (${trusts.length} edges): ${Math.round(ended - started)} ms, of which ${Math.round(read - started)} to read; ` +
      `${allowed} of ${routes.length} routes allowed, ${warnings.length} warnings; ${ended - started <= TARGET_MS ? 'within' : 'OVER'} the target`,
  )
}
