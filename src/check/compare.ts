import { splitGolden } from '../language/golden-text.js'
import { recordFirst } from '../record/record-golden.js'
import { checkSize } from '../store/files.js'
import { GoldenError } from '../support/errors.js'
import { once } from '../support/once.js'
import { describeValue } from '../support/user-values.js'
import { asText } from './actual.js'
import { Check, recorderOf } from './check.js'
import { withExecutableMarks } from './executable-marks.js'
import { Mismatch } from './mismatch.js'
import { OPTIONS, type Options, type Validators, validate } from './options.js'
import { outputOf, type Settings, settingsOf } from './settings.js'
import { reportWithHints } from './verdict.js'
import { refuseIfStrict, warningsOf } from './warnings.js'

export interface Comparison {
  readonly pass: boolean
  /** The text of each captured span. Empty unless the check passed. */
  readonly captures: Record<string, string>
  /** Built when first read. Empty for a pass, unless the `report` option is `'full'`. */
  readonly report: string
  /** What could hide a mistake in a pass. Under `strict` these are thrown. */
  readonly warnings: readonly string[]
}

export interface RecordOptions extends Options {
  /** The golden to update. Whatever in it still holds is kept. */
  previous?: string | undefined
}

export const RECORD_OPTIONS: Validators<RecordOptions> = {
  ...OPTIONS,
  previous: { expects: 'the text of a golden', accepts: (value) => typeof value === 'string' },
}

/**
 * Checks output against the text of a golden. A mismatch is a result; bad input throws.
 * @example compare('pid << :int >>\n', 'pid 42\n').pass // true
 */
export function compare(golden: string, actual: string | object, options: Options = {}): Comparison {
  const check = checkText(golden, actual, settingsOf(validate(options, OPTIONS, 'compare()')))
  const report = once((): string => {
    if (!check.pass) return reportWithHints(new Mismatch(check))
    return options.report === 'full' ? check.explain().join('\n') : ''
  })
  const warnings = once(() => (check.pass ? warningsOf(check, check.output, check.settings) : []))
  if (options.strict) refuseIfStrict(warnings(), check.settings)
  return {
    pass: check.pass,
    captures: check.captures,
    get report(): string {
      return report()
    },
    get warnings(): string[] {
      return warnings()
    },
  }
}

/**
 * The text of a golden that matches this output. Throws if the output cannot be merged into `previous`.
 * @example record('built in /tmp/a1\n', { vars: { dir: '/tmp/a1' } }) // 'built in << dir >>\n'
 */
export function record(actual: string | object, options: RecordOptions = {}): string {
  const { previous, ...rest } = validate(options, RECORD_OPTIONS, 'record()')
  const settings = settingsOf(rest)
  const old = previous === undefined ? undefined : checkText(previous, actual, settings)
  if (old?.pass) return previous as string
  const output = old?.output ?? outputOf(asText(actual, settings), settings)
  const { content, check } = old ? old.recordAgain() : recordFirst(recorderOf(output, settings))
  if (rest.strict) refuseIfStrict(warningsOf(check, output, settings, old?.edited ?? []), settings)
  return content
}

function checkText(golden: string, actual: unknown, settings: Settings): Check {
  if (typeof golden !== 'string')
    throw new GoldenError(`The golden must be a string, but is ${describeValue(golden)}.`)
  checkSize(Buffer.byteLength(golden), settings.maxBytes, settings.context.origin.name)
  const lines = splitGolden(golden)
  return new Check(
    lines,
    withExecutableMarks(outputOf(asText(actual, settings), settings), lines, settings),
    settings,
  )
}
