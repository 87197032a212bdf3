// Times `hopscope run` against Bruno's CLI, each as a whole process, on one chain against servers that are already up.
import { execFile } from 'node:child_process'
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { fillFlow } from '../../src/main/lab/fill-flow'
import { startLab } from '../../src/main/lab/lab'
import { closeLabs } from '../../src/main/lab/run-in-lab'
import { parseFederation } from '../../src/shared/federation/parse-federation'
import { parseFlow } from '../../src/shared/flow/parse-flow'
import { CLI } from '../support/cli'
import { cachedPackages } from '../support/outside-tools'

const ROUNDS = 9

const federation = parseFederation(
  `version: 1
domains:
  - id: a
    server:
      issuer: https://as.a.example
      startupTokens: [{ variable: SUBJECT, type: access-token, client: app, user: ada }]
    clients: [{ id: app, auth: client_secret_basic, scopes: [read] }]
    users: [{ id: ada }]
  - id: b
    server: { issuer: "https://as.b.example" }
    apis: [{ id: albums, resource: "https://api.b.example/albums", scopes: [read] }]
trusts: [{ from: a, to: b }]`,
  'federation',
)
const flow = parseFlow(
  `request: { url: "https://api.b.example/albums" }
home: { issuer: "https://as.a.example", subjectToken: "\${SUBJECT}" }
clients: { "https://as.a.example": { id: app }, "https://as.b.example": { id: app } }`,
  'flow',
)

/** The same request, with the token that the request before it was given. */
function toBru({ request }, place, isLast) {
  const block = (name, pairs) => `${name} {\n${pairs.map(([key, value]) => `  ${key}: ${value}\n`).join('')}}\n`
  const headers = request.headers.map(([name, value]) => [name, value.replace(/^Bearer .*/, 'Bearer {{token}}')])
  const form = [...new URLSearchParams(request.body)].map(([name, value]) => [
    name,
    name === 'assertion' ? '{{token}}' : value,
  ])
  const posts = form.length > 0
  return [
    block('meta', Object.entries({ name: `hop ${place}`, type: 'http', seq: place + 1 })),
    block(
      request.method.toLowerCase(),
      Object.entries({ url: request.url, body: posts ? 'formUrlEncoded' : 'none', auth: 'none' }),
    ),
    block('headers', headers),
    ...(posts
      ? [block('body:form-urlencoded', form), block('vars:post-response', [['token', 'res.body.access_token']])]
      : []),
    ...(isLast ? [block('assert', [['res.status', 'eq 200']])] : []),
  ].join('\n')
}

const folder = mkdtempSync(join(tmpdir(), 'hopscope-bench-'))
const bruno = join(
  cachedPackages('bruno-4.1', { dependencies: { '@usebruno/cli': '4.1' } }),
  '@usebruno',
  'cli',
  'bin',
  'bru.js',
)
const lab = await startLab(federation, { naming: 'loopback', plainHttp: true })
const env = { ...process.env, ...lab.tokens, HOPSCOPE_HOME: folder }

/** Either program ends with a failing status, and so throws, unless the chain reached its 200. */
async function timed(args, cwd = folder) {
  const start = performance.now()
  await promisify(execFile)(process.execPath, args, { cwd, env })
  return performance.now() - start
}

try {
  writeFileSync(join(folder, 'flow.yaml'), JSON.stringify(fillFlow(flow, lab)))
  await timed([...CLI, 'run', 'flow.yaml', '--reveal', '--out', 'run.hopscope'])
  const { hops } = JSON.parse(readFileSync(join(folder, 'run.hopscope'), 'utf8'))
  // Hopscope also fetches the keys, to verify what it is given. Bruno is spared that.
  const chain = hops.filter(({ response }) => !response.body?.startsWith('{"keys"'))
  const collection = join(folder, 'collection')
  mkdirSync(collection)
  writeFileSync(join(collection, 'bruno.json'), '{"version": "1", "name": "chain", "type": "collection"}')
  for (const [place, hop] of chain.entries())
    writeFileSync(join(collection, `${place}.bru`), toBru(hop, place, hop === chain.at(-1)))

  const times = { ours: [], theirs: [] }
  for (let round = 0; round < ROUNDS; round++) {
    times.ours.push(await timed([...CLI, 'run', 'flow.yaml']))
    // Its default sandbox is often still loading when a loopback server has already answered, and the run then fails.
    times.theirs.push(await timed([bruno, 'run', '--sandbox', 'developer'], collection))
  }
  const [ours, theirs] = Object.values(times).map((each) => Math.round(each.toSorted((a, b) => a - b)[ROUNDS >> 1]))
  console.log(
    `hopscope run, ${hops.length} requests: ${ours} ms; bru run, ${chain.length} requests: ${theirs} ms (medians of ${ROUNDS})`,
  )
  console.log(`ratio: ${(ours / theirs).toFixed(2)} (target 0.3)`)
} finally {
  await lab.close()
  await closeLabs()
  rmSync(folder, { recursive: true, force: true })
}
