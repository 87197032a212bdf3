// The suite starts this with a server's URL. It writes a flow file from the suite's context and hands it to
// `hopscope run`; every OAuth decision is the client's own.
import { spawnSync } from 'node:child_process'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

const url = process.argv.at(-1)
const scenario = process.env.MCP_CONFORMANCE_SCENARIO
const protocolVersion = process.env.MCP_CONFORMANCE_PROTOCOL_VERSION
const context = JSON.parse(process.env.MCP_CONFORMANCE_CONTEXT ?? '{}')

function mcpCall(method, params, at) {
  const _meta = {
    'io.modelcontextprotocol/protocolVersion': protocolVersion,
    'io.modelcontextprotocol/clientInfo': { name: 'hopscope', version: '1' },
    'io.modelcontextprotocol/clientCapabilities': {},
  }
  const headers = {
    Accept: 'application/json, text/event-stream',
    'MCP-Protocol-Version': protocolVersion,
    'Mcp-Method': method,
    ...(params.name && { 'Mcp-Name': params.name }),
  }
  const body = JSON.stringify({ jsonrpc: '2.0', id: at, method, params: { ...params, _meta } })
  return { method: 'POST', url, headers, body }
}

const [request, ...requests] = [
  mcpCall('tools/list', {}, 1),
  mcpCall('tools/call', { name: 'test-tool', arguments: {} }, 2),
]
const client = context.client_id && {
  id: context.client_id,
  secret: context.client_secret,
  privateKey: context.private_key_pem,
}

/** What a user would be told about each kind of deployment, and would type into the flow. */
const SETTINGS = [
  [/basic-cimd/, { clients: { '*': { id: 'https://conformance-test.local/client-metadata.json' } } }],
  [/2025-03-26/, { fallbackToOrigin: true }],
  [/client-credentials/, { grant: 'client_credentials' }],
  [/wif-jwt-bearer/, { grant: 'jwt_bearer', assertion: context.valid_jwt }],
  [
    /enterprise-managed/,
    {
      home: {
        issuer: context.idp_issuer,
        subjectToken: context.idp_id_token,
        subjectTokenType: 'urn:ietf:params:oauth:token-type:id_token',
        requestedTokenType: 'urn:ietf:params:oauth:token-type:id-jag',
      },
      clients: { '*': client, [context.idp_issuer]: { id: context.idp_client_id } },
    },
  ],
]

const flow = {
  version: 1,
  request,
  requests,
  login: 'auto',
  ...(client && { clients: { [context.issuer ?? '*']: client } }),
  ...SETTINGS.find(([names]) => names.test(scenario))?.[1],
}

const folder = mkdtempSync(join(tmpdir(), 'hopscope-conformance-'))
const file = join(folder, 'flow.yaml')
writeFileSync(file, JSON.stringify(flow))
const [command, ...start] = JSON.parse(process.env.HOPSCOPE_COMMAND)
const run = spawnSync(command, [...start, 'run', file, '--json', '--no-history'], { encoding: 'utf8' })
rmSync(folder, { recursive: true })
process.stdout.write(run.stdout)
process.stderr.write(run.stderr)
// The suite asks whether the client got through. Exit status 1 also covers a failed verdict on the suite's servers.
process.exit(run.status !== 2 && JSON.parse(run.stdout).outcome === 'succeeded' ? 0 : 1)
