import { GoldenError } from '../../support/errors.js'

/** Indentation makes size quadratic in depth, and the YAML parser overflows the stack not far past this. */
export const MAX_DEPTH = 500
export const TOO_DEEP = `it is nested more than ${MAX_DEPTH} levels deep`

/** Half the longest string that V8 can hold. */
const MAX_LENGTH = 2 ** 28

/** Collects indented lines, and refuses a text too large to hold before it is built. */
export class Outline {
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
