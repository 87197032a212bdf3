import type { JsonObject } from '../../shared/json'

/** Sets each member of `patch`, and removes those that it gives as `null`. */
export function patched<T extends JsonObject>(original: T, patch: JsonObject | undefined): T {
  const entries = Object.entries({ ...original, ...patch })
  return Object.fromEntries(entries.filter(([, value]) => value !== null && value !== undefined)) as T
}

/** A copy of plain data with every string, and every key, put through `change`. */
export function mapStrings<T>(value: T, change: (text: string) => string): T {
  if (typeof value === 'string') return change(value) as T
  if (Array.isArray(value)) return value.map((item) => mapStrings(item, change)) as T
  if (typeof value !== 'object' || value === null) return value
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [change(key), mapStrings(item, change)])) as T
}

/** Moves every URL in plain data from the origins that a file names to those that stand for them. */
export function withOrigins<T>(value: T, origins: Record<string, string>): T {
  return mapStrings(value, (text) =>
    text.replace(/https?:\/\/[^/?#\s"]+/gi, (origin) => {
      const normal = URL.canParse(origin) ? new URL(origin).origin : origin
      return origins[normal] ?? origin
    }),
  )
}
