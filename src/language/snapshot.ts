// One of Vitest's snapshots, seen as a golden and the output to check against it.
import { escapeLine, jsonString } from './escape.js'
import { joinGolden, splitGolden } from './golden-text.js'
import {
  hasEscapedOpener,
  hasSnapshotTag,
  type IsVariable,
  toGoldenLine,
  toSnapshotLine,
} from './snapshot-lines.js'

const MARKER = /^(?:<{7}|>{7})(?= |$)/
const MARKER_IN_GOLDEN = /^(?:<< "(<{7})" >>|(>{7}))(?= |$)/

interface SnapshotTexts {
  /** Undefined if the snapshot is missing. */
  readonly stored: string | undefined
  /** The test's value, as Vitest prints it. */
  readonly printed: string
  /** That of `toMatchFileSnapshot`, in which the whitespace at both ends counts. */
  readonly isFile: boolean
}

export class Snapshot {
  /** Whether Vitest would pass it. */
  readonly isEqual: boolean
  readonly isStored: boolean
  readonly hasTags: boolean
  /** It is the very output, which only reads as if it had tags. */
  readonly holdsTagLikeOutput: boolean
  /** The text to check. */
  readonly output: string
  /** The stored lines, without the quotes that they share with the output. */
  readonly #lines: readonly string[]
  readonly #before: string
  readonly #after: string

  constructor(
    { stored, printed, isFile }: SnapshotTexts,
    private readonly isVariable: IsVariable,
  ) {
    const [old, fresh] = isFile ? [inLineEndsOf(printed, stored), printed] : [stored?.trim(), printed.trim()]
    this.isEqual = old === fresh
    this.isStored = old !== undefined
    const hasTags = old !== undefined && hasSnapshotTag(old, isVariable)
    this.holdsTagLikeOutput = hasTags && this.isEqual && !hasEscapedOpener(old)
    this.hasTags = hasTags && !this.holdsTagLikeOutput

    // Vitest prints a string in quotes. They are left out, so that a directive can be its first or last line.
    const quotes = !isFile && isQuoted(fresh) && (!this.hasTags || isQuoted(old ?? '')) ? 1 : 0
    const start = (isFile ? 0 : printed.length - printed.trimStart().length) + quotes
    const end = start + fresh.length - 2 * quotes
    this.#before = printed.slice(0, start)
    this.#after = printed.slice(end)
    this.output = `${printed.slice(start, end)}\n`
    const storedQuotes = quotes && isQuoted(old ?? '') ? 1 : 0
    this.#lines = old?.slice(storedQuotes, old.length - storedQuotes).split('\n') ?? []
  }

  /** The line of a merge-conflict marker that is stored but was not printed, from 1. */
  get conflictLine(): number | undefined {
    const at = this.#lines.findIndex((line) => MARKER.test(line) && !this.output.includes(line.slice(0, 7)))
    return at < 0 ? undefined : at + 1
  }

  /** The stored text in the language of goldens, line for line. The lines numbered in `asText` lose their tags. */
  golden(asText: ReadonlySet<number> = new Set()): string {
    const isText = (at: number): boolean => !this.hasTags || asText.has(at + 1)
    return joinGolden(
      this.#lines.map((line, at) => (isText(at) ? escapeLine(line) : toGoldenLine(line, this.isVariable))),
    )
  }

  /** What is to be stored for this golden. A line that has not changed stays byte for byte. */
  textFor(golden: string): string {
    const unchanged = new Map(
      this.hasTags ? this.#lines.map((line) => [toGoldenLine(line, this.isVariable), line]) : [],
    )
    const lines = splitGolden(golden)
    const translate = (line: string): string => unchanged.get(line) ?? toSnapshotLine(line, this.isVariable)
    const text = lines.map(translate).join('\n')
    if (!hasSnapshotTag(text, this.isVariable)) return this.#before + text + this.#after
    // Beside tags, a marker that the program has printed is escaped, so that git's own can be told from it.
    const escaped = lines.map((line) => {
      const [whole, opening, closing] = MARKER_IN_GOLDEN.exec(line) ?? []
      return whole
        ? jsonString(opening ?? closing ?? '') + translate(line.slice(whole.length))
        : translate(line)
    })
    return this.#before + escaped.join('\n') + this.#after
  }
}

function isQuoted(text: string): boolean {
  return text.length > 1 && text.startsWith('"') && text.endsWith('"')
}

/** As in Vitest: a checkout may have given the file CRLF. */
function inLineEndsOf(printed: string, stored: string | undefined): string | undefined {
  return stored?.includes('\r\n') && !printed.includes('\r\n') ? stored.replace(/\r\n?/g, '\n') : stored
}
