import type { Browser, BrowserContext, CDPSession } from 'playwright-core'
import { type Header, headerValue, mediaType } from '../../../shared/http/headers'
import type { Hop, HopRequest, HopResponse } from '../../../shared/trace/types'
import { responseBody } from '../har/bodies'
import { networkError } from '../network-errors'
import { type Exchange, purposeOf, senderOf } from '../select/exchange'

/** The parts of the DevTools protocol's `Fetch.requestPaused` that are used. */
interface Paused {
  requestId: string
  resourceType: string
  request: { method: string; url: string; urlFragment?: string; headers: Record<string, string>; postData?: string }
  responseStatusCode?: number
  responseStatusText?: string
  responseHeaders?: { name: string; value: string }[]
  responseErrorReason?: string
}

export interface Watcher {
  /** May answer a request in place of the network. */
  answer(request: HopRequest): HopResponse | undefined
  /** Called once for each request that has ended. */
  ended(exchange: Exchange): void
}

/** Waiting for a body holds up the page, so only types that end soon and matter to OAuth are read. */
const READ_TYPE = /^(text\/(html|plain)|application\/([\w.-]+\+)?(json|jwt|x-www-form-urlencoded))$/
const LARGEST_READ = 2 * 1024 * 1024

/**
 * Pauses each request of the whole browser. Playwright's own events would miss preflights, cannot stop a redirect, and
 * lose the body of a token response when the page moves on at once. Returns the function that reports what is still open.
 */
export async function watchBrowser(browser: Browser, context: BrowserContext, watcher: Watcher): Promise<() => void> {
  const session = await browser.newBrowserCDPSession()
  const open = new Map<string, Exchange>()

  function end(id: string, outcome: Partial<Hop>): void {
    const exchange = open.get(id)
    if (!exchange) return
    open.delete(id)
    watcher.ended({
      ...exchange,
      hop: { ...exchange.hop, durationMs: Date.now() - exchange.hop.startedAt, ...outcome },
    })
  }

  async function onRequest(paused: Paused): Promise<void> {
    const { requestId } = paused
    const exchange = exchangeOf(paused)
    open.set(requestId, exchange)
    const response = watcher.answer(exchange.hop.request)
    if (response) {
      await session.send('Fetch.fulfillRequest', {
        requestId,
        responseCode: response.status,
        responseHeaders: response.headers.map(([name, value]) => ({ name, value })),
        body: Buffer.from(response.body ?? '').toString('base64'),
      })
      return end(requestId, { response })
    }
    const interceptResponse = purposeOf(exchange) !== 'asset'
    if (!interceptResponse) end(requestId, {})
    await session.send('Fetch.continueRequest', { requestId, interceptResponse })
  }

  async function onResponse(paused: Paused): Promise<void> {
    const { requestId, responseStatusCode, responseErrorReason } = paused
    if (responseStatusCode) end(requestId, { response: await responseOf(session, paused, responseStatusCode) })
    // The reason given here is vague. For all but a preflight, `requestfailed` follows with the real one.
    else if (paused.request.method === 'OPTIONS') end(requestId, { error: networkError(responseErrorReason) })
    await session.send('Fetch.continueRequest', { requestId })
  }

  session.on('Fetch.requestPaused', (paused) => {
    const answered = paused.responseStatusCode !== undefined || paused.responseErrorReason !== undefined
    // It rejects when the page or the browser has gone meanwhile, and then nobody is waiting.
    ;(answered ? onResponse(paused) : onRequest(paused)).catch(() => undefined)
  })
  context.on('requestfailed', (failed) => {
    const isFailed = ({ request }: Hop) =>
      request.method === failed.method() && request.url.split('#')[0] === failed.url()
    const [id] = [...open].find(([, { hop }]) => isFailed(hop)) ?? []
    if (id) end(id, { error: networkError(failed.failure()?.errorText) })
  })
  await session.send('Fetch.enable', { patterns: [{ urlPattern: 'http*' }] })

  return () => {
    for (const id of [...open.keys()]) {
      end(id, { error: { kind: 'cancelled', message: 'The recording ended before an answer came.' } })
    }
  }
}

function exchangeOf({ request: { method, url, urlFragment = '', headers, postData }, resourceType }: Paused): Exchange {
  const request: HopRequest = { method, url: url + urlFragment, headers: Object.entries(headers) }
  if (postData !== undefined) request.body = postData
  const use = resourceType.toLowerCase()
  return { hop: { startedAt: Date.now(), durationMs: 0, sender: senderOf(request, use), request }, resourceType: use }
}

async function responseOf(session: CDPSession, paused: Paused, status: number): Promise<HopResponse> {
  const headers = (paused.responseHeaders ?? []).map(({ name, value }): Header => [name, value])
  const response = { status, statusText: paused.responseStatusText, headers }
  const type = mediaType(headers) ?? ''
  const isRedirect = status >= 300 && status < 400
  if (isRedirect || !READ_TYPE.test(type) || Number(headerValue(headers, 'content-length')) > LARGEST_READ)
    return response
  const read = await session.send('Fetch.getResponseBody', { requestId: paused.requestId }).catch(() => undefined)
  if (!read) return response
  const content = { text: read.body, size: read.body.length, encoding: read.base64Encoded ? 'base64' : undefined }
  return { ...response, ...responseBody(content, type) }
}
