import { createReadStream } from 'node:fs'
import { open, stat } from 'node:fs/promises'
import { basename } from 'node:path'
import { fileError } from '../../platform/files'
import { LIMITS, overLimit, unpackedTooLarge } from '../limits'
import { ByteReader, type Chunks } from './byte-reader'

/** A path (`-` is standard input), or bytes that never touch the disk. */
export type Input = string | { name: string; bytes: Uint8Array }

/** Something that can be read any number of times. Plain data, so that it can cross threads. */
export type Source = { name: string; size: number } & ({ path: string; modified: number } | { bytes: Uint8Array })

const CHUNK_BYTES = 1024 * 1024

export async function openSource(input: Input): Promise<Source> {
  if (input === '-')
    return openSource({ name: 'Standard input', bytes: await readPipe(process.stdin, 'standard input') })
  if (typeof input !== 'string') return { ...input, size: input.bytes.length }
  const [path, name] = [input, basename(input)]
  try {
    const stats = await stat(path)
    if (stats.size > LIMITS.unpackedBytes) throw unpackedTooLarge(name)
    if (stats.isFile()) return { name, path, size: stats.size, modified: stats.mtimeMs }
    const bytes = await readPipe(createReadStream(path), path)
    return { name, bytes, size: bytes.length }
  } catch (error) {
    throw fileError('read', path, error)
  }
}

async function readPipe(chunks: Chunks, path: string): Promise<Buffer> {
  const reader = new ByteReader(chunks)
  const bytes = await reader.read(LIMITS.pipedBytes + 1).finally(() => reader.close())
  if (bytes.length > LIMITS.pipedBytes) throw overLimit(`What ${path} sends`, LIMITS.pipedBytes, 'Save it as a file.')
  return bytes
}

export async function* readSource(source: Source, onRead?: (bytes: number) => void): AsyncGenerator<Buffer> {
  const chunks: AsyncIterable<Buffer> | Buffer[] =
    'bytes' in source
      ? [Buffer.from(source.bytes.buffer, source.bytes.byteOffset, source.size)]
      : readFileChunks(source.path, Math.min(CHUNK_BYTES, source.size + 1))
  try {
    for await (const chunk of chunks) {
      onRead?.(chunk.length)
      yield chunk
    }
  } catch (error) {
    throw 'path' in source ? fileError('read', source.path, error) : error
  }
}

/** Two buffers take turns, one being filled while the other is used: a fresh one for each chunk keeps the collector busy. */
async function* readFileChunks(path: string, chunkBytes: number): AsyncGenerator<Buffer> {
  const file = await open(path)
  let spare = Buffer.allocUnsafe(chunkBytes)
  const readInto = (buffer: typeof spare) => {
    const read = file.read(buffer, 0, chunkBytes)
    // A failure is thrown when its turn comes.
    read.catch(() => undefined)
    return read
  }
  try {
    for (let reading = readInto(Buffer.allocUnsafe(chunkBytes)); ; ) {
      const { buffer, bytesRead } = await reading
      if (bytesRead === 0) return
      reading = readInto(spare)
      spare = buffer
      yield buffer.subarray(0, bytesRead)
    }
  } finally {
    await file.close()
  }
}
