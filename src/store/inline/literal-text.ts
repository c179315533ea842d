// Writes a golden as a literal of source code, and reads it back.
import { dedent, isIndentedBlock } from '../../language/dedent.js'
import { jsonString } from '../../language/escape.js'
import { findMarks } from '../../language/find-values.js'
import { isBlank, withoutPadding } from '../../language/golden-text.js'
import { tagsIn } from '../../language/scanner.js'
import { withTags } from '../../record/record-line.js'
import { unicodeEscape } from '../../support/safe-text.js'

/** Reading removes the indentation that all lines share. This comment keeps it, where it is part of the golden. */
const MARGIN = '<< # margin >>\n'
/** Characters that JavaScript or an editor would change if they stood in the literal unescaped. */
const UNSAFE = /[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\ufeff\p{Surrogate}]/gu

/** The parts of comments that Vitest, Vite and coverage tools obey anywhere in a file, even inside a literal. */
const PRAGMA =
  /@(?=(?:vitest|jest)-environment|module-tag)|(?:source(?:Mapping)?URL|sourceMappingSource|vitestCache)(?==)|(?<=import\.meta\.)vitest|(?<=(?:istanbul|[cv]8|node:coverage) )(?:ignore|disable)/g

export interface Layout {
  /** The indentation of the golden's lines, and that of the closing backtick. */
  readonly indent: string
  readonly closing: string
  readonly eol: string
  /** Whether even a single line stands on its own. */
  readonly block: boolean
  /** Whether to write `String.raw`, where that can hold the golden. */
  readonly raw: boolean
}

/** The golden that a literal's value stands for, and how many of the literal's lines come before it. */
export function goldenIn(value: string): { text: string; skipped: number } {
  if (!isIndentedBlock(value))
    return { text: value === '' || value.endsWith('\n') ? value : `${value}\n`, skipped: 0 }
  const { text } = dedent(value)
  return text.startsWith(MARGIN) ? { text: text.slice(MARGIN.length), skipped: 2 } : { text, skipped: 1 }
}

/** Hides each `PRAGMA` in an escape tag. A JavaScript escape would not do, as a compiler may undo it. */
export function withPragmasHidden(golden: string): string {
  const hide = (line: string): string => {
    const marks = findMarks(line, [{ source: '', regex: PRAGMA }], tagsIn(line)).map(({ start, end }) => ({
      start,
      end,
      source: jsonString(line.slice(start, end)),
    }))
    return marks.length > 0 ? withTags(withoutPadding(line), marks) : line
  }
  return golden.split('\n').map(hide).join('\n')
}

export function literalFor(golden: string, { indent, closing, eol, block, raw }: Layout): string {
  if (golden === '') return '``'
  const lines = golden.replace(/\n$/, '').split('\n')
  const flush = lines.some((line) => /^[^ \t]/.test(line)) && !golden.startsWith(MARGIN)
  const body = [...(flush ? [] : [MARGIN.trimEnd()]), ...lines].map((line) => line && indent + line)
  const value =
    block || lines.length > 1 || isBlank(golden.trim())
      ? `\n${body.join('\n')}\n${closing}`
      : (lines[0] as string)
  const staysRaw = raw && !/`|\$\{|\\$/.test(value) && value.search(UNSAFE) < 0
  const code = staysRaw
    ? `String.raw\`${value}\``
    : `\`${value.replace(/[\\`]|\$(?=\{)/g, '\\$&').replace(UNSAFE, unicodeEscape)}\``
  return code.replaceAll('\n', eol)
}
