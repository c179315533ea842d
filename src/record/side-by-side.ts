import { tagsIn } from '../language/scanner.js'

/** A stretch of each version. It has a `kind` and a `span` if it is a token, and is plain text otherwise. */
export interface TokenStep {
  readonly kind?: string
  readonly span?: string
  readonly values: readonly string[]
}

export function allSame(values: readonly string[]): boolean {
  return values.every((value) => value === values[0])
}

/** Reads several versions of a golden line in step, keeping a position in each. */
export class SideBySide {
  readonly #positions: number[]
  readonly #tags: Map<number, number>[]

  constructor(private readonly versions: readonly string[]) {
    this.#positions = versions.map(() => 0)
    this.#tags = versions.map((text) => new Map(tagsIn(text).map(({ start, end }) => [start, end])))
  }

  get position(): number {
    return this.#positions[0] as number
  }

  get done(): boolean {
    return this.versions.every((text, at) => this.#positions[at] === text.length)
  }

  /** What the first version has before its position. */
  textBefore(length: number): string {
    return this.versions[0]?.slice(Math.max(0, this.position - length), this.position) ?? ''
  }

  advance(values: readonly string[]): void {
    for (const [at, { length }] of values.entries()) (this.#positions[at] as number) += length
  }

  /** The tag at each version's position, or '' where there is none. Undefined if no version has one. */
  tags(): string[] | undefined {
    if (!this.#positions.some((position, at) => this.#tags[at]?.has(position))) return undefined
    return this.#positions.map((from, at) =>
      (this.versions[at] as string).slice(from, this.#tags[at]?.get(from) ?? from),
    )
  }

  /** What a sticky regex matches in each version, after the `skipped` texts. Undefined unless all match. */
  match(regex: RegExp, skipped: readonly string[] = []): string[] | undefined {
    const values: string[] = []
    for (const [at, text] of this.versions.entries()) {
      regex.lastIndex = (this.#positions[at] as number) + (skipped[at]?.length ?? 0)
      const value = regex.exec(text)?.[0]
      if (value === undefined) return undefined
      values.push(value)
    }
    return values
  }
}
