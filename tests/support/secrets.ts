const DEPTH = 5

const DECODERS = [
  (text) => text.replace(/(?:%[0-9a-f]{2})+/gi, (run) => Buffer.from(run.replaceAll('%', ''), 'hex').toString()),
  (text) =>
    text
      .replace(/&?#(\d{2,4});/g, (_, code) => String.fromCharCode(code))
      .replaceAll('&amp;', '&')
      .replaceAll('&quot;', '"'),
  (text) =>
    text
      .replace(/\\u([0-9a-f]{4})/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)))
      .replace(/\\(\W)/g, '$1'),
]

/** The text and all that can be decoded out of it, for a test to search for what must not be there. */
export function readableForms(text: string, depth = DEPTH): string {
  if (depth === 0) return text
  const plain = DECODERS.reduce((current, decode) => decode(current), text)
  const packed = [...new Set(plain.match(/[\w+/-]{12,}/g))]
    .map((run) => Buffer.from(run, 'base64').toString())
    .filter((decoded) => !decoded.includes('\ufffd'))
  const inner = [plain === text ? '' : plain, ...packed].join('\n')
  return inner.trim() ? `${text}\n${readableForms(inner, depth - 1)}` : text
}
