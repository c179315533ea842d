// A check against a stored golden, as the fixtures and the command line both run it.

import { splitGolden } from '../language/golden-text.js'
import { hasTag } from '../language/scanner.js'
import { recordFirst } from '../record/record-golden.js'
import type { Note } from '../record/recorder.js'
import { binaryView } from '../report/binary.js'
import { rows } from '../report/row.js'
import { count } from '../report/style.js'
import { decodeGolden } from '../store/decode.js'
import { checkSize } from '../store/files.js'
import type { GoldenStore } from '../store/golden-store.js'
import { GoldenError, orRefusal } from '../support/errors.js'
import { Check, recorderOf } from './check.js'
import { Mismatch } from './mismatch.js'
import { styleOf } from './report-style.js'
import { outputOf, type Settings } from './settings.js'

export interface NewGolden {
  readonly content: string | Buffer
  readonly captures: Record<string, string>
  readonly notes?: readonly Note[]
}

export interface Failure {
  readonly pass: false
  /** The golden's bytes; undefined if it is missing. */
  readonly stored: Buffer | undefined
  /** What an update would write, or why it cannot. */
  recording(): NewGolden | GoldenError
  report(): string
  /** The file that a recording would take over. */
  readonly adopted?: { readonly path: string; readonly content: Buffer }
  /** Whether some changed line differs only in a token of a built-in kind. */
  loosens(): boolean
}

export type StoredCheck = { readonly pass: true; readonly captures: Record<string, string> } | Failure

const PREVIEW_LINES = 20

/** Never writes. `settings` name the golden for messages. */
export function checkStored(store: GoldenStore, actual: string | Buffer, settings: Settings): StoredCheck {
  const { file = 'golden' } = settings.context
  // Escapes make a golden larger than its output, and what could be recorded must be readable.
  const stored = store.read(2 * settings.maxBytes + 4096)
  if (typeof actual !== 'string') return checkBytes(stored, actual, file, settings)

  const output = outputOf(actual, settings)
  if (!stored) {
    return {
      pass: false,
      stored,
      recording: () => orRefusal(() => recordFirst(recorderOf(output, settings))),
      report: () => missing(file, output.lines, settings),
      loosens: () => false,
    }
  }

  const check = new Check(splitGolden(decodeGolden(stored, file)), output, settings)
  if (check.pass) return { pass: true, captures: check.captures }
  const mismatch = new Mismatch(check)
  return {
    pass: false,
    stored,
    recording: () => mismatch.recording,
    report: () => mismatch.report,
    loosens: () => mismatch.loosened.length > 0,
  }
}

/** Writes what the failure calls for, or throws the reason why it cannot. */
export function updateStored(
  store: GoldenStore,
  failure: Failure,
  beforeWrite?: (content: NewGolden['content']) => void,
): NewGolden {
  const recording = failure.recording()
  if (recording instanceof GoldenError) throw recording
  beforeWrite?.(recording.content)
  store.write(recording.content)
  return recording
}

function checkBytes(
  stored: Buffer | undefined,
  actual: Buffer,
  file: string,
  settings: Settings,
): StoredCheck {
  checkSize(actual.length, settings.maxBytes, 'output')
  if (settings.using || settings.normalize) {
    throw new GoldenError(
      'the output is not UTF-8 text, so normalize and using cannot apply. Decode it first.',
      { file },
    )
  }
  if (stored?.equals(actual)) return { pass: true, captures: {} }

  const recording = (): NewGolden | GoldenError => {
    const text = stored && orRefusal(() => decodeGolden(stored, file))
    if (typeof text !== 'string' || !splitGolden(text).some(hasTag)) return { content: actual, captures: {} }
    const cause = "the output is not UTF-8 text, and recording its bytes would lose the golden's tags"
    return new GoldenError(`cannot update: ${cause}. Decode the output first, or delete the golden.`, {
      file,
    })
  }
  const report = (): string => {
    if (!stored)
      return `The golden ${file} is missing. The output is ${count(actual.length, 'byte')} of binary data.`
    const style = styleOf(settings.options)
    const heading = `The output is not UTF-8 text, and its bytes do not match ${file}`
    return [heading, '', ...binaryView(stored, actual, style).map(style.plain)].join('\n')
  }
  return { pass: false, stored, recording, report, loosens: () => false }
}

function missing(file: string, lines: readonly string[], settings: Settings): string {
  const heading = `The golden ${file} is missing.`
  if (lines.length === 0) return `${heading} The output is empty.`
  const style = styleOf(settings.options)
  const preview = lines
    .slice(0, PREVIEW_LINES)
    .flatMap((text, line) => rows(`+ ${String(line + 1).padStart(2)}`, { text }, style, style.added))
  const more = lines.length > PREVIEW_LINES ? [`and ${count(lines.length - PREVIEW_LINES, 'more line')}`] : []
  return [heading, '', ...[...preview, ...more].map(style.plain)].join('\n')
}
