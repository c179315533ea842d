// A check against a stored golden, as the fixtures and the command line both run it.

import { splitGolden } from '../language/golden-text.js'
import { hasTag } from '../language/scanner.js'
import type { Output } from '../normalize/output.js'
import { type Recording, recordFirst } from '../record/record-golden.js'
import type { Checked, Note } from '../record/recorder.js'
import { binaryView } from '../report/binary.js'
import { rows } from '../report/row.js'
import { count } from '../report/style.js'
import { decodeGolden, withLineEndsOf } from '../store/decode.js'
import { checkSize } from '../store/files.js'
import type { GoldenStore } from '../store/golden-store.js'
import { GoldenError, orRefusal } from '../support/errors.js'
import { once } from '../support/once.js'
import { Check, recorderOf } from './check.js'
import type { Situation } from './decide.js'
import { withExecutableMarks } from './executable-marks.js'
import { Mismatch, type Sides } from './mismatch.js'
import { styleOf } from './report-style.js'
import { outputOf, type Settings } from './settings.js'
import { warningsOf } from './warnings.js'

/** What a check gives the test, whether the golden matched or was recorded. */
export interface Accepted {
  /** Absent for bytes. */
  readonly check?: Checked
  readonly captures: Record<string, string>
  warnings(): string[]
}

export interface NewGolden extends Accepted {
  readonly content: string | Buffer
  readonly notes?: readonly Note[] | undefined
}

export interface Failure {
  readonly pass: false
  /** The golden's bytes; undefined if it is missing. */
  readonly stored: Buffer | undefined
  /** What an update would write, or why it cannot. */
  recording(): NewGolden | GoldenError
  report(): string
  /** The golden file of the test's former name, which a recording would start from. */
  readonly adopted?: { readonly path: string; readonly content: Buffer }
  /** The golden's line at the first difference, from 1. */
  line(): number
  /** Two texts that differ only where the check failed, for an editor to show. */
  sides(): Sides | undefined
  /** Whether some changed line differs only in a token of a built-in kind. */
  loosens(): boolean
  /** Whether only ids, times, order or padding differ. */
  isNoise?(): boolean
  hasRefusedLine?(): boolean
}

export interface Pass extends Accepted {
  readonly pass: true
}

export type StoredCheck = Pass | Failure

const PREVIEW_LINES = 20

/** Reads the golden and checks the output against it. It writes nothing. */
export function checkStored(
  store: Pick<GoldenStore, 'read'>,
  actual: string | Buffer,
  settings: Settings,
): StoredCheck {
  const file = settings.context.origin.name
  // Escapes make a golden larger than its output, so it may be larger than maxBytes.
  const stored = store.read(2 * settings.maxBytes + 4096)
  if (typeof actual !== 'string') return checkBytes(stored, actual, file, settings)

  const printed = outputOf(actual, settings)
  const lines = stored ? splitGolden(decodeGolden(stored, file)) : []
  const output = withExecutableMarks(printed, lines, settings)
  if (!stored) {
    return {
      pass: false,
      stored,
      recording: once(() =>
        orRefusal(() => newGolden(recordFirst(recorderOf(output, settings)), output, settings, [])),
      ),
      line: () => 1,
      sides: () => ({ expected: '', actual: output.lines.join('\n') }),
      report: () => missing(file, output.lines, settings),
      loosens: () => false,
    }
  }

  const check = new Check(lines, output, settings)
  const warnings = (): string[] => warningsOf(check, output, settings)
  if (check.pass) return { pass: true, check, captures: check.captures, warnings }
  const mismatch = new Mismatch(check)
  return {
    pass: false,
    stored,
    recording(): NewGolden | GoldenError {
      if (mismatch.recording instanceof GoldenError) return mismatch.recording
      const made = newGolden(mismatch.recording, output, settings, check.edited)
      return { ...made, content: withLineEndsOf(stored, String(made.content)) }
    },
    isNoise: () => mismatch.isNoise,
    hasRefusedLine: () => check.audit.lines.some(({ status }) => status === 'refused'),
    line: () => mismatch.line,
    sides: () => mismatch.sides,
    report: () => mismatch.report,
    loosens: () => mismatch.loosened.length > 0,
  }
}

export function stateOfGolden(result: StoredCheck): Situation['golden'] {
  if (result.pass) return 'matches'
  return result.stored ? 'differs' : 'missing'
}

export function newGolden(
  { content, check, notes }: Recording,
  output: Output,
  settings: Settings,
  before: readonly string[],
): NewGolden {
  const warnings = (): string[] => warningsOf(check, output, settings, before)
  return { content, notes, check, captures: check.captures, warnings }
}

/** What an update would write for this failure. Throws if there can be no update. */
export function requireRecording(failure: Failure): NewGolden {
  const recording = failure.recording()
  if (recording instanceof GoldenError) throw recording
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
  if (stored?.equals(actual)) return { pass: true, captures: {}, warnings: () => [] }

  const recording = (): NewGolden | GoldenError => {
    const text = stored && orRefusal(() => decodeGolden(stored, file))
    if (typeof text !== 'string' || !splitGolden(text).some(hasTag))
      return { content: actual, captures: {}, warnings: () => [] }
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
  return {
    pass: false,
    stored,
    recording,
    report,
    loosens: () => false,
    line: () => 1,
    sides: () => undefined,
  }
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
