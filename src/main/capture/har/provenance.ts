import { headerValue } from '../../../shared/http/headers'
import { asString, type JsonObject } from '../../../shared/json'
import type { Hop } from '../../../shared/trace/types'
import { objectOf } from './fields'

const BROWSER_EXPORTER = /web ?inspector|firefox|firebug|chrom|edge|safari|f12|playwright|puppeteer/i
const CREDENTIAL_HEADER = /^(authorization|cookie|set-cookie)$/i
/** From this version on, Chrome's "Export HAR" leaves credentials out unless told otherwise. */
const FIRST_SANITISING_CHROME = 130

/** Watches the entries go by, to tell who made a HAR and what they took out of it. */
export class Provenance {
  private sawCredentials = false
  private sawAuthorization = false
  private chromeVersion?: number
  /** URLs whose preflight asked to send `Authorization`. */
  private readonly announced = new Set<string>()
  private sawAnnouncedCall = false

  observe({ request, response }: Hop): void {
    if (this.sawAuthorization) return
    this.sawAuthorization = headerValue(request.headers, 'authorization') !== undefined
    this.sawCredentials ||= [request, response].some((part) =>
      part?.headers.some(([name]) => CREDENTIAL_HEADER.test(name)),
    )
    this.chromeVersion ||= Number(/Chrome\/(\d+)/.exec(headerValue(request.headers, 'user-agent') ?? '')?.[1])
    if (request.method !== 'OPTIONS')
      this.sawAnnouncedCall ||= response !== undefined && this.announced.has(request.url)
    else if (/authorization/i.test(headerValue(request.headers, 'access-control-request-headers') ?? '')) {
      if (this.announced.size < 1000) this.announced.add(request.url)
    }
  }

  conclude(log: JsonObject): { creator?: string; fromBrowser: boolean; sanitised: boolean } {
    const { name, version } = objectOf(log.creator)
    const creator = [asString(name), asString(version)].filter(Boolean).join(' ') || undefined
    const chromeDefault = name === 'WebInspector' && !((this.chromeVersion ?? Number.NaN) < FIRST_SANITISING_CHROME)
    return {
      creator,
      fromBrowser: BROWSER_EXPORTER.test(asString(name) ?? ''),
      sanitised: !this.sawAuthorization && (this.sawAnnouncedCall || (chromeDefault && !this.sawCredentials)),
    }
  }
}
