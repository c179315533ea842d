// A check against a stored golden, as the fixtures and the command line both run it.

import { splitGolden } from '../language/golden-text.js'
import { hasTag } from '../language/scanner.js'
import { droppedTags } from '../record/dropped-tags.js'
import { type Recording, recordFirst } from '../record/record-golden.js'
import type { Note } from '../record/recorder.js'
import { binaryView } from '../report/binary.js'
import { rows } from '../report/row.js'
import { count } from '../report/style.js'
import { bytesOf, type Content, textOf } from '../store/change.js'
import { decodeGolden, isText, withLineEndsOf } from '../store/decode.js'
import { checkSize } from '../store/files.js'
import { GoldenError, orRefusal } from '../support/errors.js'
import { once } from '../support/once.js'
import { Check, recorderOf } from './check.js'
import { withExecutableMarks } from './executable-marks.js'
import { Mismatch } from './mismatch.js'
import { styleOf } from './report-style.js'
import { outputOf, type Settings } from './settings.js'
import type { NewGolden, Replacement, Verdict } from './verdict.js'
import { warningsOf } from './warnings.js'

const PREVIEW_LINES = 20

/** `stored` is undefined if the golden is missing. */
export function checkGolden(
  stored: Content | undefined,
  actual: string | Buffer,
  settings: Settings,
): Verdict {
  const file = settings.context.origin.name
  if (typeof actual !== 'string')
    return checkBytes(stored === undefined ? stored : bytesOf(stored), actual, file, settings)

  const printed = outputOf(actual, settings)
  const lines = stored === undefined ? [] : splitGolden(decodeGolden(stored, file))
  const output = withExecutableMarks(printed, lines, settings)
  const newGolden = ({ content, check, notes }: Recording, before: readonly string[]): NewGolden => {
    const warnings = (): string[] => warningsOf(check, output, settings, before)
    return { ...replaceGolden(stored, content), notes, check, captures: check.captures, warnings }
  }
  if (stored === undefined) {
    return {
      pass: false,
      stored,
      recording: once(() => orRefusal(() => newGolden(recordFirst(recorderOf(output, settings)), []))),
      sides: () => ({ expected: '', actual: output.lines.join('\n') }),
      report: () => missing(file, output.lines, settings),
    }
  }

  const check = new Check(lines, output, settings)
  if (check.pass)
    return {
      pass: true,
      check,
      captures: check.captures,
      warnings: () => warningsOf(check, output, settings),
    }
  const mismatch = new Mismatch(check)
  return {
    pass: false,
    stored,
    check,
    recording: () =>
      mismatch.recording instanceof GoldenError
        ? mismatch.recording
        : newGolden(mismatch.recording, check.edited),
    isNoise: () => mismatch.isNoise,
    line: () => mismatch.line,
    sides: () => mismatch.sides,
    report: () => mismatch.report(),
    hints: () => mismatch.hints(),
    loosens: () => mismatch.loosened.length > 0,
  }
}

export function replaceGolden(stored: Content | undefined, golden: Content): Replacement {
  if (typeof golden !== 'string' && !isText(golden)) return { content: golden, dropped: () => [] }
  const text = textOf(golden)
  const dropped = (): Note[] => {
    const old = orRefusal(() => decodeGolden(stored ?? '', ''))
    return typeof old === 'string' ? droppedTags(old, text) : []
  }
  return { content: withLineEndsOf(stored, text), dropped }
}

function checkBytes(stored: Buffer | undefined, actual: Buffer, file: string, settings: Settings): Verdict {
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
      return { content: actual, captures: {}, warnings: () => [], dropped: () => [] }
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
  return { pass: false, stored, recording, report }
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
