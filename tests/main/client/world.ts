import { createHash, randomUUID } from 'node:crypto'
import { runFlow } from '../../../src/main/client/run-flow'
import { parseFlow } from '../../../src/shared/flow/parse-flow'
import { Recorder } from '../../../src/shared/trace/recorder'
import { redirect, reply, startSite } from '../../support/sites'

/** A plain authorization server. Tests replace its routes, or change `metadata`, to make it behave otherwise. */
export async function startServer(extraMetadata = {}, tls?) {
  const codes = new Map()
  const issued = new Map()
  const issue = (params, more = {}) => {
    const access_token = randomUUID()
    issued.set(access_token, params)
    return { access_token, token_type: 'Bearer', expires_in: 600, ...more }
  }
  const callbackFor = (params, changes = {}) => {
    const code = randomUUID()
    codes.set(code, params)
    return `${params.get('redirect_uri')}?${new URLSearchParams({ code, state: params.get('state'), iss: site.origin, ...changes })}`
  }
  const token = ({ params }) => {
    if (params.get('grant_type') !== 'authorization_code') return issue(params)
    const asked = codes.get(params.get('code'))
    codes.delete(params.get('code'))
    const challenge = createHash('sha256')
      .update(params.get('code_verifier') ?? '')
      .digest('base64url')
    const fits = asked?.get('code_challenge') === challenge && asked.get('redirect_uri') === params.get('redirect_uri')
    return fits ? issue(asked, { refresh_token: randomUUID() }) : reply(400, { error: 'invalid_grant' })
  }
  const site = await startSite(
    {
      '/.well-known/oauth-authorization-server': () => metadata,
      '/register': ({ body }) =>
        reply(201, { ...JSON.parse(body), client_id: randomUUID(), client_secret: randomUUID() }),
      '/authorize': ({ params }) => redirect(callbackFor(params)),
      '/token': token,
    },
    tls,
  )
  const metadata = {
    issuer: site.origin,
    authorization_endpoint: `${site.origin}/authorize`,
    token_endpoint: `${site.origin}/token`,
    registration_endpoint: `${site.origin}/register`,
    ...extraMetadata,
  }
  return { ...site, issuer: site.origin, metadata, issued, issue, token, callbackFor }
}

/** An API at /data that takes the tokens of whichever servers its metadata lists at the time. */
export async function startApi(servers, tls?) {
  const grantOf = ({ headers }) => {
    const token = headers.authorization?.split(' ')[1]
    return servers
      .find(({ issuer, issued }) => metadata.authorization_servers.includes(issuer) && issued?.has(token))
      ?.issued.get(token)
  }
  const challenge = (more = '', status = 401) =>
    reply(
      status,
      {},
      {
        'WWW-Authenticate': `Bearer resource_metadata="${site.origin}/.well-known/oauth-protected-resource/data"${more}`,
      },
    )
  const site = await startSite(
    {
      '/.well-known/oauth-protected-resource/data': () => metadata,
      '/data': (request) => (grantOf(request) ? { data: true } : challenge()),
    },
    tls,
  )
  const url = `${site.origin}/data`
  const metadata = { resource: url, authorization_servers: servers.map(({ issuer }) => issuer) }
  return { ...site, url, metadata, challenge, grantOf }
}

export async function startWorld(metadata?) {
  const server = await startServer(metadata)
  return { server, api: await startApi([server]) }
}

/** Runs a flow for the URL, signing in with `auto` unless told otherwise. */
export async function run(url, settings = {}, options = {}) {
  const recorder = new Recorder({ origin: 'run' })
  const flow = parseFlow(JSON.stringify({ request: { url }, login: 'auto', timeout: 60, ...settings }), 'flow.yaml')
  await runFlow(flow, { recorder, ...options })
  const { trace } = recorder
  return { trace, hops: trace.hops, stop: trace.context.stop }
}

export function formOf(request) {
  return Object.fromEntries(request.params)
}
