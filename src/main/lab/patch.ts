import { type JsonObject, mapStrings } from '../../shared/json'

/** Sets each member of `patch`, and removes those that it gives as `null`. */
export function patched<T extends JsonObject>(original: T, patch: JsonObject | undefined): T {
  const entries = Object.entries({ ...original, ...patch })
  return Object.fromEntries(entries.filter(([, value]) => value !== null && value !== undefined)) as T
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
