import type { Worker } from 'node:worker_threads'
import { messageOf } from '../../shared/errors'
import { startWorker } from '../platform/workers'
import { Channel } from './channel'
import type { EngineMethods, WorkerMethods } from './types'

/** The engine's side of one lab. */
export type LabLink = {
  [Name in keyof EngineMethods]: EngineMethods[Name] extends (lab: number, ...args: infer Args) => infer Result
    ? (...args: Args) => Result
    : never
}

/** One thread holds every lab. Loading it is the slow part, so it stays warm; with no lab open, it holds no process up. */
export class LabThread {
  private static current?: LabThread
  readonly channel: Channel<WorkerMethods>
  private readonly worker: Worker
  private readonly links = new Map<number, LabLink>()
  private nextId = 0

  static get(): LabThread {
    LabThread.current ??= new LabThread()
    return LabThread.current
  }

  static async stop(): Promise<void> {
    await LabThread.current?.end(new Error('The lab has been closed.'))
  }

  private constructor() {
    // oidc-provider prints a few notices on both streams. Reading them, even to drop them, would hold the process up.
    this.worker = startWorker('lab', { stderr: true })
    this.worker.stdout.destroy()
    this.worker.stderr.destroy()
    const methods: EngineMethods = {
      send: (lab, outgoing) => this.linkTo(lab).send(outgoing),
      arrived: (lab, hop) => this.linkTo(lab).arrived(hop),
      answered: (lab, index, end) => this.links.get(lab)?.answered(index, end),
    }
    this.channel = new Channel(this.worker, methods)
    this.worker.on('error', (error) => this.end(new Error(`The lab stopped: ${messageOf(error)}`)))
    this.worker.on('exit', () => this.end(new Error('The lab stopped.')))
    this.worker.unref()
  }

  attach(link: LabLink): number {
    this.links.set(this.nextId, link)
    this.worker.ref()
    return this.nextId++
  }

  detach(lab: number): void {
    this.links.delete(lab)
    if (this.links.size === 0) this.worker.unref()
  }

  private linkTo(lab: number): LabLink {
    const link = this.links.get(lab)
    if (!link) throw new Error('The lab is closed.')
    return link
  }

  private async end(reason: Error): Promise<void> {
    if (LabThread.current === this) LabThread.current = undefined
    this.channel.fail(reason)
    await this.worker.terminate()
  }
}
