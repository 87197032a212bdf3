const TOKEN = /[!#$%&'*+\-.^_`|~0-9A-Za-z]+/y
const SPACE = /[ \t\r\n]*/y

/** Reads the pieces that HTTP field values share (RFC 9110 §5.6). */
export class Scanner {
  position = 0

  constructor(private readonly text: string) {}

  get done(): boolean {
    return this.position >= this.text.length
  }

  peek(): string | undefined {
    return this.text[this.position]
  }

  /** `pattern` must be sticky. */
  match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.position
    const found = pattern.exec(this.text)?.[0]
    if (found !== undefined) this.position += found.length
    return found
  }

  take(character: string): boolean {
    if (this.peek() !== character) return false
    this.position++
    return true
  }

  skipSpace(): void {
    this.match(SPACE)
  }

  token(): string | undefined {
    return this.match(TOKEN)
  }

  /** An unclosed quote runs to the end of the field. */
  quoted(): string | undefined {
    if (!this.take('"')) return undefined
    let value = ''
    while (!this.done && !this.take('"')) {
      this.take('\\')
      value += this.text[this.position++] ?? ''
    }
    return value
  }
}
