import { createReadStream } from 'node:fs'
import { stat } from 'node:fs/promises'
import { basename } from 'node:path'
import { fileError } from '../../platform/files'
import { LIMITS, overLimit, unpackedTooLarge } from '../limits'
import { ByteReader } from './byte-reader'

/** A path, a path with the name to show for it, or text that never touches the disk. */
export type Input = string | { name: string; path: string } | { name: string; bytes: Uint8Array }

/** Something that can be read any number of times. Plain data, so that it can cross threads. */
export type Source = { name: string; size: number } & ({ path: string; modified: number } | { bytes: Uint8Array })

const CHUNK_BYTES = 1024 * 1024

export async function openSource(input: Input): Promise<Source> {
  const given = typeof input === 'string' ? { name: basename(input), path: input } : input
  if ('bytes' in given) return { ...given, size: given.bytes.length }
  const { name, path } = given
  try {
    const stats = await stat(path)
    if (stats.size > LIMITS.unpackedBytes) throw unpackedTooLarge(name)
    if (stats.isFile()) return { name, path, size: stats.size, modified: stats.mtimeMs }
    const bytes = await readPipe(path)
    return { name, bytes, size: bytes.length }
  } catch (error) {
    throw fileError('read', path, error)
  }
}

async function readPipe(path: string): Promise<Buffer> {
  const reader = new ByteReader(createReadStream(path))
  const bytes = await reader.read(LIMITS.pipedBytes + 1).finally(() => reader.close())
  if (bytes.length > LIMITS.pipedBytes) throw overLimit(`What ${path} sends`, LIMITS.pipedBytes, 'Save it as a file.')
  return bytes
}

export async function* readSource(source: Source, onRead?: (bytes: number) => void): AsyncGenerator<Buffer> {
  const chunks: AsyncIterable<Buffer> | Buffer[] =
    'bytes' in source
      ? [Buffer.from(source.bytes.buffer, source.bytes.byteOffset, source.size)]
      : createReadStream(source.path, { highWaterMark: Math.min(CHUNK_BYTES, source.size + 1) })
  try {
    for await (const chunk of chunks) {
      onRead?.(chunk.length)
      yield chunk
    }
  } catch (error) {
    throw 'path' in source ? fileError('read', source.path, error) : error
  }
}
