import { GoldenError } from '../../support/errors.js'

/** Deeper nesting makes indented text huge, and would soon overflow the stack of the YAML parser. */
export const MAX_DEPTH = 500
export const TOO_DEEP = `it is nested more than ${MAX_DEPTH} levels deep`

/** Half the longest string that V8 can hold. */
const MAX_LENGTH = 2 ** 28

/** Collects indented lines, and throws as soon as their total length passes `MAX_LENGTH`. */
export class IndentedLines {
  readonly #lines: string[] = []
  #length = 0

  add(depth: number, text: string): void {
    const line = text === '' ? '\n' : `${'  '.repeat(depth)}${text}\n`
    this.#length += line.length
    if (this.#length > MAX_LENGTH) {
      throw new GoldenError(
        `the normalized text would be over ${MAX_LENGTH} characters long. ` +
          'Match a smaller part, or remove the normalize option to compare it as text.',
        { file: 'output' },
      )
    }
    this.#lines.push(line)
  }

  toString(): string {
    return this.#lines.join('')
  }
}
