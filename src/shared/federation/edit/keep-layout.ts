import type { ToStringOptions } from 'yaml'

// The YAML library keeps comments and order, but writes white space its own way. A diff for code review should show
// the edit alone, so the lines around it are taken from the original text.

export function styleOf(text: string): ToStringOptions {
  return {
    lineWidth: 0,
    indent: /^[\w-]+:\s*\n( +)\S/m.exec(text)?.[1]?.length ?? 2,
    indentSeq: !/^- /m.test(text),
    flowCollectionPadding: false,
  }
}

const ink = (line: string) => line.replace(/\s+/g, '')

interface Run {
  original: string[]
  written: string[]
}

/** Pairs runs of the library's lines with the original lines that hold the same characters. */
function align(original: string[], written: string[]): Run[] {
  const runs: Run[] = []
  let [from, to] = [0, 0]
  while (from < original.length && to < written.length) {
    const [firstFrom, firstTo] = [from, to]
    let [wanted, found] = [ink(written[to++] ?? ''), '']
    if (wanted === '' && ink(original[from] ?? '') === '') from++
    while (found !== wanted) {
      if (wanted.startsWith(found) && from < original.length) found += ink(original[from++] ?? '')
      else if (found.startsWith(wanted) && to < written.length) wanted += ink(written[to++] ?? '')
      else return runs
    }
    runs.push({ original: original.slice(firstFrom, from), written: written.slice(firstTo, to) })
  }
  return runs
}

/** `unedited` and `edited` are the library's renderings of `original`, before and after a change. */
export function keepLayout(original: string, unedited: string, edited: string): string {
  const runs = align(original.split(/\r?\n/), unedited.split('\n'))
  const starts = new Map<string, number[]>()
  for (const [index, { written }] of runs.entries()) {
    const [first = ''] = written
    if (!starts.get(first)?.push(index)) starts.set(first, [index])
  }

  const lines = edited.split('\n')
  const result: string[] = []
  for (let line = 0, next = 0; line < lines.length; ) {
    const fits = (index: number) => runs[index]?.written.every((text, offset) => text === lines[line + offset])
    const alike = starts.get(lines[line] ?? '') ?? []
    const index = alike.find((candidate) => candidate >= next && fits(candidate)) ?? alike.find(fits)
    const run = index === undefined ? undefined : runs[index]
    result.push(...(run?.original ?? lines.slice(line, line + 1)))
    line += run?.written.length ?? 1
    if (index !== undefined) next = index + 1
  }
  return result.join('\n')
}
