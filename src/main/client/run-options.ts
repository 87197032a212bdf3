import type { Recorder } from '../../shared/trace/recorder'
import type { AddressClass, HopRequest } from '../../shared/trace/types'
import type { Wait } from '../../shared/trace/wait'

/** How to reach a running lab. Plain data, so that it can cross threads. */
export interface LabNetwork {
  /** PEM of the throw-away CA, trusted for these hosts alone. */
  ca: string
  /** By the `host` of the URL: its port on 127.0.0.1, and the class of address that it plays. */
  hosts: Record<string, { port: number; class: AddressClass }>
  /** Any other host fails to resolve, so that nothing can leave the machine. */
  closed: boolean
}

export interface RunOptions {
  /** Receives every hop and, if the client ends early, `context.stop`. */
  recorder: Recorder
  /** The folder that the flow's paths are relative to. */
  baseDir?: string
  /** For `${NAME}` in the flow. */
  env?: Record<string, string | undefined>
  signal?: AbortSignal
  /** Ids of gating checks that must not stop this run. */
  overrides?: string[]
  lab?: LabNetwork
  /** Awaited before each request leaves. It may hold the request (stepping) or return another (edit and resend). */
  beforeRequest?(request: HopRequest): Promise<HopRequest | undefined>
  /** Told when a wait for the user begins, and with nothing when it ends. `answer` takes a pasted redirect URL. */
  onWait?(wait?: Wait, answer?: (text: string) => void): void
}
