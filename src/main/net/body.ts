import { promisify } from 'node:util'
import { brotliDecompress, inflateRaw, unzip } from 'node:zlib'
import { type Header, headerValue, headerValues } from '../../shared/http/headers'
import { NetworkFailure } from './failure'

export const BODY_LIMIT = 10 * 1024 * 1024
const limited = { maxOutputLength: BODY_LIMIT }

const gunzip = (bytes: Buffer) => promisify(unzip)(bytes, limited)
const DECODERS = new Map<string, (bytes: Buffer) => Promise<Buffer>>([
  ['gzip', gunzip],
  ['x-gzip', gunzip],
  // Some servers leave out the zlib wrapper, whose first byte ends in 8.
  ['deflate', (bytes) => ((bytes[0] ?? 0) % 16 === 8 ? gunzip(bytes) : promisify(inflateRaw)(bytes, limited))],
  ['br', (bytes) => promisify(brotliDecompress)(bytes, limited)],
])
const MOST_ENCODINGS = 3

export function tooLarge(verb: string): NetworkFailure {
  return new NetworkFailure('too-large', `The response body ${verb} the limit of 10 MB, so the rest was not read.`)
}

export async function decompress(bytes: Buffer, headers: Header[]): Promise<Buffer> {
  const encodings = headerValues(headers, 'content-encoding').flatMap((value) => value.toLowerCase().split(','))
  let plain = bytes
  try {
    for (const encoding of encodings.reverse().slice(0, MOST_ENCODINGS)) {
      if (plain.length > 0) plain = (await DECODERS.get(encoding.trim())?.(plain)) ?? plain
    }
    return plain
  } catch (error) {
    throw (error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE' ? tooLarge('unpacks to more than') : error
  }
}

/** Undefined for a binary body. */
export function bodyText(bytes: Buffer, headers: Header[]): string | undefined {
  const charset = /charset="?([\w-]+)/i.exec(headerValue(headers, 'content-type') ?? '')?.[1]
  const text = decoderFor(charset).decode(bytes)
  return text.includes('\0') ? undefined : text
}

function decoderFor(charset: string | undefined): TextDecoder {
  try {
    return new TextDecoder(charset)
  } catch {
    return new TextDecoder()
  }
}
