export function countOf(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`
}

const UNITS = [
  { name: 'years', ms: 31_557_600_000 },
  { name: 'days', ms: 86_400_000 },
  { name: 'h', ms: 3_600_000 },
  { name: 'min', ms: 60_000 },
]

/** In the largest unit of which there are at least two. */
export function formatDuration(ms: number): string {
  const unit = UNITS.find((candidate) => ms >= 2 * candidate.ms)
  if (unit) return `${Math.round(ms / unit.ms).toLocaleString('en')} ${unit.name}`
  if (ms >= 1000) return `${Number((ms / 1000).toFixed(ms < 10_000 ? 1 : 0))} s`
  return ms > 0 && ms < 1 ? '<1 ms' : `${Math.round(ms)} ms`
}

/** Such as "in 59 min" or "3 s ago". Both times are in seconds. */
export function formatRelative(time: number, now: number): string {
  const seconds = Math.round(time - now)
  if (seconds === 0) return 'now'
  return seconds > 0 ? `in ${formatDuration(seconds * 1000)}` : `${formatDuration(-seconds * 1000)} ago`
}

/** In UTC, as servers' logs are. */
export function formatMoment(ms: number): string {
  const date = new Date(ms)
  return Number.isNaN(date.getTime())
    ? 'no valid time'
    : date
        .toISOString()
        .replace('T', ' ')
        .replace(/\.\d+Z$/, ' UTC')
}
