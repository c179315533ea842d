import { splitGolden } from '../language/golden-text.js'
import { describeDifferences, learnVersions } from '../record/learn/learn.js'
import { versionOf } from '../record/learn/version.js'
import { recordFirst } from '../record/record-golden.js'
import { GoldenError } from '../support/errors.js'
import { describeValue } from '../support/user-values.js'
import { asText } from './actual.js'
import { Check, recorderOf } from './check.js'
import { RECORD_OPTIONS, type RecordOptions } from './compare.js'
import { CHECK_OPTIONS, combine, validate } from './options.js'
import { outputOf, settingsOf } from './settings.js'
import { refuseIfStrict, warningsOf } from './warnings.js'

/** One run of a program. */
export interface Run {
  text: string
  /** The variables that it ran with, on top of the option's. */
  vars?: Readonly<Record<string, unknown>> | undefined
  /** When it ran. A date or time near this is taken to vary. */
  at?: Date | undefined
}

const RUN = {
  text: { expects: 'a string', accepts: (value: unknown) => typeof value === 'string' },
  vars: CHECK_OPTIONS.vars,
  at: { expects: 'a Date', accepts: (value: unknown) => Number.isFinite((value as Date)?.getTime?.()) },
}

/**
 * The narrowest golden that fits every run. Throws where they differ in more than tokens, order and repeats.
 * @example learn([{ text: 'pid 4312\n' }, { text: 'pid 977\n' }]) // 'pid << :int >>\n'
 */
export function learn(runs: readonly Run[], options: RecordOptions = {}): string {
  const { previous, ...rest } = validate(options, RECORD_OPTIONS, 'learn()')
  if (!Array.isArray(runs) || runs.length < 2) {
    throw new GoldenError(`learn() takes a list of two or more runs, but got ${describeValue(runs)}.`)
  }
  const prepared = runs.map((run: Run, index) => {
    // A run may carry more than is needed here.
    const { text, vars, at } = validate(
      { text: run?.text, vars: run?.vars, at: run?.at },
      RUN,
      `learn(), run ${index + 1}`,
    )
    const settings = settingsOf(combine(rest, { vars }))
    const output = outputOf(asText(text), settings)
    return {
      settings,
      output,
      at,
      old: previous === undefined ? undefined : new Check(splitGolden(previous), output, settings),
    }
  })
  if (previous !== undefined && prepared.every(({ old }) => old?.pass)) return previous

  const learnt = learnVersions(
    prepared.map(({ settings, output, at, old }) => {
      const check = old?.pass ? old : (old?.recordAgain() ?? recordFirst(recorderOf(output, settings))).check
      return versionOf(check, settings, old !== undefined, at?.getTime())
    }),
  )
  const fail = (cause: string, details: readonly string[]): never => {
    const wayOut = 'Make the program print the same each time, or write a tag for it by hand.'
    throw new GoldenError([`cannot learn: ${cause}. ${wayOut}`, ...details].join('\n'), { file: rest.file })
  }
  if (!learnt.settled) {
    const { cause, details } = describeDifferences(learnt.differences)
    return fail(cause, details)
  }
  prepared.forEach(({ settings, output, old }, index) => {
    const check = new Check(splitGolden(learnt.content), output, settings)
    if (!check.pass) fail(`what was learnt does not fit run ${index + 1}`, ['', ...check.explain()])
    if (rest.strict) refuseIfStrict(warningsOf(check, output, settings, old?.edited ?? []), settings)
  })
  return learnt.content
}
