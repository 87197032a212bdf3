import type { FlowEdit, RequestKind } from '../../shared/flow/schema'
import { type Header, headerValue, mediaType } from '../../shared/http/headers'
import { parseUrl, withoutQuery } from '../../shared/http/url'
import { type JsonObject, parseJsonObject } from '../../shared/json'
import type { HopRequest } from '../../shared/trace/types'

/** What to alter in one request. */
export type Change = Omit<FlowEdit, 'on' | 'issuer' | 'nth'>
type Values = NonNullable<Change['params']>

/** Decides which of a flow's edits apply to each request, and holds what their placeholders stand for. */
export class Edits {
  private readonly matches = new Map<FlowEdit, number>()
  private readonly placeholders = new Map<string, string>()

  constructor(private readonly edits: FlowEdit[] = []) {}

  remember(values: Record<string, string | undefined>): void {
    for (const [name, value] of Object.entries(values)) if (value !== undefined) this.placeholders.set(name, value)
  }

  /** Call once for each request, since it counts them. */
  next(kind: RequestKind, issuer: string | undefined): Change[] {
    return this.edits.filter((edit) => {
      if (edit.on !== kind || (edit.issuer !== undefined && edit.issuer !== issuer)) return false
      const count = (this.matches.get(edit) ?? 0) + 1
      this.matches.set(edit, count)
      return edit.nth === undefined || edit.nth === count
    })
  }

  /** Everything but the method and the URL, which `aim` settles before anything is signed. */
  apply(request: HopRequest, { params, query, headers, body }: Change): HopRequest {
    const edited = { ...request, ...(body !== undefined && { body: this.fill(body, request.body) }) }
    if (headers) edited.headers = this.editPairs(edited.headers, headers, (name) => name.toLowerCase())
    if (query) edited.url = this.editQuery(edited.url, query)
    return params ? this.editParams(edited, params) : edited
  }

  /** A new URL with no query of its own keeps the old one's. */
  aim(request: HopRequest, { method = request.method, url }: Change): HopRequest {
    if (url === undefined) return { ...request, method }
    const base = withoutQuery(request.url)
    const target = this.fill(url, base)
    return { ...request, method, url: target.includes('?') ? target : target + request.url.slice(base.length) }
  }

  editJwt(header: JsonObject, claims: JsonObject, changes: Change['clientAssertion'][]): [JsonObject, JsonObject] {
    return [
      changes.reduce<JsonObject>((members, change) => this.editMembers(members, change?.header), header),
      changes.reduce<JsonObject>((members, change) => this.editMembers(members, change?.claims), claims),
    ]
  }

  private editMembers(members: JsonObject, changes: JsonObject = {}): JsonObject {
    const fill = (value: unknown, old: unknown): unknown =>
      Array.isArray(value)
        ? value.map((item) => fill(item, old))
        : typeof value === 'string'
          ? this.fill(value, String(old ?? ''))
          : value
    const changed = Object.entries(changes).map(([name, value]) => [name, fill(value, members[name]) ?? undefined])
    return { ...members, ...Object.fromEntries(changed) }
  }

  private editParams(request: HopRequest, params: Values): HopRequest {
    const json = parseJsonObject(request.body)
    if (json) return { ...request, body: JSON.stringify(this.editMembers(json, params)) }
    const isForm = mediaType(request.headers) === 'application/x-www-form-urlencoded'
    return isForm
      ? { ...request, body: this.editForm(request.body, params) }
      : { ...request, url: this.editQuery(request.url, params) }
  }

  private editQuery(text: string, params: Values): string {
    const url = parseUrl(text)
    return url ? Object.assign(url, { search: this.editForm(url.search, params) }).href : text
  }

  private editForm(text: string | undefined, params: Values): string {
    return String(new URLSearchParams(this.editPairs([...new URLSearchParams(text)], params)))
  }

  /** A new value takes the place of the old, so that the order stays as it was. */
  private editPairs(pairs: Header[], changes: Values, key = (name: string) => name): Header[] {
    return Object.entries(changes).reduce((current, [name, value]) => {
      const isOther = ([other]: Header) => key(other) !== key(name)
      const place = current.findIndex((pair) => !isOther(pair))
      const added = [value ?? []].flat().map((text): Header => [name, this.fill(text, current[place]?.[1])])
      return current.filter(isOther).toSpliced(place < 0 ? current.length : place, 0, ...added)
    }, pairs)
  }

  private fill(text: string, old = ''): string {
    return text.replace(/\{(\w+)\}/g, (whole, name) =>
      name === 'value' ? old : (this.placeholders.get(name) ?? whole),
    )
  }
}

/** The given headers, then those defaults that they do not replace. */
export function withDefaults(headers: Header[], defaults: Header[]): Header[] {
  return [...headers, ...defaults.filter(([name]) => headerValue(headers, name) === undefined)]
}
