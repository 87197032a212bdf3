const MOST_ENTRIES = 20_000

/** Forgets each entry after its lifetime, and the oldest beyond a limit, so that a lab can stay up for days. */
export class ExpiringMap<Value> {
  private readonly entries = new Map<string, { value: Value; until: number }>()

  get(key: string): Value | undefined {
    const entry = this.entries.get(key)
    return entry && entry.until > Date.now() ? entry.value : undefined
  }

  set(key: string, value: Value, seconds = Number.POSITIVE_INFINITY): void {
    for (const [oldest, { until }] of this.entries) {
      if (until > Date.now() && this.entries.size < MOST_ENTRIES) break
      this.entries.delete(oldest)
    }
    this.entries.set(key, { value, until: Date.now() + seconds * 1000 })
  }

  delete(key: string): void {
    this.entries.delete(key)
  }

  find(matches: (value: Value) => boolean): Value | undefined {
    const now = Date.now()
    return [...this.entries.values()].find(({ value, until }) => until > now && matches(value))?.value
  }
}
