import { type Hop, TRACE_VERSION, type Trace, type TraceContext } from './types'

export type HopStart = Omit<Hop, 'durationMs' | 'response' | 'error' | 'pending'>
export type HopEnd = Partial<Hop> & Pick<Hop, 'durationMs'>

/** Builds a trace as it happens. Each change makes a new `trace` and leaves unchanged hops as they were. */
export class Recorder {
  trace: Trace
  private readonly listeners = new Set<(trace: Trace) => void>()

  constructor(context: TraceContext, title?: string) {
    this.trace = { version: TRACE_VERSION, title, hops: [], context }
  }

  /** Takes the next place in the trace, so that a hop comes before the hops that it causes. */
  begin(start: HopStart): number {
    return this.add({ ...start, durationMs: 0, pending: true })
  }

  finish(index: number, end: HopEnd): void {
    const begun = this.trace.hops[index]
    if (!begun) throw new RangeError(`Hop ${index} has not begun.`)
    const { pending: _, ...hop } = { ...begun, ...end }
    this.replace({ hops: this.trace.hops.with(index, hop) })
  }

  add(hop: Hop): number {
    const index = this.trace.hops.length
    this.replace({ hops: [...this.trace.hops, hop] })
    return index
  }

  updateContext(change: Partial<TraceContext>): void {
    this.replace({ context: { ...this.trace.context, ...change } })
  }

  declareSecrets(values: string[]): void {
    if (values.length > 0) this.replace({ flowSecrets: [...new Set([...(this.trace.flowSecrets ?? []), ...values])] })
  }

  /** Takes over a whole trace, such as an imported one. */
  load(trace: Trace): void {
    this.replace(trace)
  }

  /** Returns the function that ends the subscription. */
  subscribe(listener: (trace: Trace) => void): () => void {
    this.listeners.add(listener)
    return () => this.listeners.delete(listener)
  }

  private replace(change: Partial<Trace>): void {
    this.trace = { ...this.trace, ...change }
    for (const listener of this.listeners) listener(this.trace)
  }
}
