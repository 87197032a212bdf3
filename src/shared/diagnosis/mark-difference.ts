export interface Segment {
  text: string
  differs: boolean
}

/** Past this many pairs of words, the whole middle is marked, so that the cost stays bounded. */
const MAX_CELLS = 40_000

/** Splits two values into the parts that they share and the parts that differ. Joined, the parts give each value back. */
export function markDifference(a: string, b: string): [Segment[], Segment[]] {
  const [left, right] = [wordsOf(a), wordsOf(b)]
  const start = sharedStart(left, right)
  const end = sharedStart(left.slice(start).reverse(), right.slice(start).reverse())
  const middles = markMiddle(left.slice(start, left.length - end), right.slice(start, right.length - end))
  const head = { text: left.slice(0, start).join(''), differs: false }
  const tail = { text: left.slice(left.length - end).join(''), differs: false }
  return [merge([head, ...middles[0], tail]), merge([head, ...middles[1], tail])]
}

function wordsOf(text: string): string[] {
  return text.match(/[\p{L}\p{N}]+|[^\p{L}\p{N}]/gu) ?? []
}

function sharedStart(a: string[], b: string[]): number {
  let count = 0
  while (count < a.length && a[count] === b[count]) count++
  return count
}

function markMiddle(a: string[], b: string[]): [Segment[], Segment[]] {
  if (a.length === 1 && b.length === 1) return markLetters([...a.join('')], [...b.join('')])
  const shared = a.length * b.length <= MAX_CELLS ? longestCommon(a, b) : []
  // Stray punctuation that two unrelated values happen to share is not worth showing.
  const kept = shared.some(([at]) => (a[at]?.length ?? 0) > 1) ? shared : []
  const mark = (words: string[], side: 0 | 1) => {
    const same = new Set(kept.map((pair) => pair[side]))
    return words.map((text, at) => ({ text, differs: !same.has(at) }))
  }
  return [mark(a, 0), mark(b, 1)]
}

/** Within one word, letters are marked only when most of the word is the same. */
function markLetters(a: string[], b: string[]): [Segment[], Segment[]] {
  const start = sharedStart(a, b)
  const end = sharedStart(a.slice(start).reverse(), b.slice(start).reverse())
  const alike = (start + end) * 2 >= Math.max(a.length, b.length)
  const mark = (letters: string[]) =>
    letters.map((text, at) => ({ text, differs: !alike || (at >= start && at < letters.length - end) }))
  return [mark(a), mark(b)]
}

function longestCommon(a: string[], b: string[]): [number, number][] {
  const width = b.length + 1
  const table = new Uint16Array((a.length + 1) * width)
  const length = (row: number, column: number) => table[row * width + column] ?? 0
  for (let row = a.length - 1; row >= 0; row--) {
    for (let column = b.length - 1; column >= 0; column--) {
      table[row * width + column] =
        a[row] === b[column]
          ? length(row + 1, column + 1) + 1
          : Math.max(length(row + 1, column), length(row, column + 1))
    }
  }
  const pairs: [number, number][] = []
  for (let row = 0, column = 0; row < a.length && column < b.length; ) {
    if (a[row] === b[column]) pairs.push([row++, column++])
    else if (length(row + 1, column) >= length(row, column + 1)) row++
    else column++
  }
  return pairs
}

function merge(segments: Segment[]): Segment[] {
  const merged: Segment[] = []
  for (const segment of segments) {
    const last = merged.at(-1)
    if (last?.differs === segment.differs) last.text += segment.text
    else if (segment.text) merged.push({ ...segment })
  }
  return merged
}
