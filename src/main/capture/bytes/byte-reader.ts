/** A chunk is valid only until the next one is asked for. */
export type Chunks = AsyncIterable<Buffer>

/** A stream of chunks that can be looked into, and that several consumers can read one after another. */
export class ByteReader {
  private readonly source: AsyncIterator<Buffer>
  private readonly returned: Buffer[] = []

  constructor(chunks: Chunks) {
    this.source = chunks[Symbol.asyncIterator]()
  }

  async next(): Promise<Buffer | undefined> {
    return this.returned.pop() ?? (await this.source.next()).value
  }

  unread(bytes: Buffer): void {
    if (bytes.length > 0) this.returned.push(bytes)
  }

  /** Leaving the loop early leaves the rest to be read. */
  async *take(length = Number.POSITIVE_INFINITY): AsyncGenerator<Buffer> {
    for (let left = length; left > 0; ) {
      const chunk = await this.next()
      if (!chunk) return
      if (chunk.length > left) this.unread(chunk.subarray(left))
      const part = chunk.length > left ? chunk.subarray(0, left) : chunk
      left -= part.length
      yield part
    }
  }

  /** Shorter than `length` only at the end of the stream. */
  async read(length: number): Promise<Buffer> {
    const parts: Buffer[] = []
    for await (const part of this.take(length)) parts.push(Buffer.from(part))
    return Buffer.concat(parts)
  }

  async peek(length: number): Promise<Buffer> {
    const bytes = await this.read(length)
    this.unread(bytes)
    return bytes
  }

  async skip(length = Number.POSITIVE_INFINITY): Promise<void> {
    for await (const _ of this.take(length));
  }

  async close(): Promise<void> {
    await this.source.return?.()
  }
}
