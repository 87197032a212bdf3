import type { CookieJar } from 'tough-cookie'
import { headerValues } from '../../../shared/http/headers'
import type { Hop, HopRequest } from '../../../shared/trace/types'

/** A browser's cookies. The jar's library loads with the first cookie, as many runs never see one. */
export class CookieStore {
  private jar?: CookieJar

  async keep({ request, response }: Hop): Promise<void> {
    for (const cookie of headerValues(response?.headers, 'set-cookie')) {
      this.jar ??= new (await import('tough-cookie')).CookieJar()
      this.jar.setCookieSync(cookie, request.url, { ignoreError: true })
    }
  }

  attach(request: HopRequest): HopRequest {
    const cookies = /^https?:/.test(request.url) && this.jar?.getCookieStringSync(request.url)
    return cookies ? { ...request, headers: [...request.headers, ['Cookie', cookies]] } : request
  }
}
