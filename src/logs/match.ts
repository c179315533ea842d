import { isPlainObject, isRegExp } from '../support/user-values.js'
import { type Expected, type ExpectedFields, isAsymmetric, refuseSequence, specOf } from './expectation.js'
import type { LogRecord } from './record.js'

const { isDeepStrictEqual } = process.getBuiltinModule('node:util')

/** Lists what consecutive records must match: the parts of a `sequence`, or else `expected` alone. */
export function stepsOf(expected: Expected): readonly Expected[] {
  const spec = specOf(expected)
  return spec?.kind === 'sequence' ? spec.parts : [expected]
}

/** Counts, for each record, how many steps match in a row when the first step starts at that record. */
export function runLengths(expected: Expected, records: readonly LogRecord[]): number[] {
  const steps = stepsOf(expected)
  return records.map((_, start) => {
    const miss = steps.findIndex((step, offset) => {
      const record = records[start + offset]
      return !record || !matchesRecord(step, record)
    })
    return miss === -1 ? steps.length : miss
  })
}

export function findMatches(records: readonly LogRecord[], expected: Expected): LogRecord[] {
  const { length } = stepsOf(expected)
  return runLengths(expected, records).flatMap((run, start) =>
    run === length ? records.slice(start, start + length) : [],
  )
}

export function matchesRecord(expected: Expected, record: Pick<LogRecord, 'message' | 'fields'>): boolean {
  const { message, fields } = record
  if (expected === undefined) return true
  if (typeof expected === 'string') return message.includes(expected)
  // Unlike `test`, `search` ignores the `lastIndex` of a global RegExp.
  if (isRegExp(expected)) return message.search(expected) !== -1
  const spec = specOf(expected)
  if (!spec) return isAsymmetric(expected) && expected.asymmetricMatch(message)
  switch (spec.kind) {
    case 'exact':
      return message === spec.text
    case 'multiple':
      return spec.parts.every((part) => matchesRecord(part, record))
    case 'sequence':
      refuseSequence('struct', expected)
      return false
    default:
      return (
        matchesRecord(spec.message, record) &&
        wrongFields(spec.fields, fields, spec.kind === 'completeStruct').length === 0
      )
  }
}

/** The names of the fields that are missing, different or, if `complete`, not expected. */
export function wrongFields(expected: ExpectedFields, actual: ExpectedFields, complete: boolean): string[] {
  const differing = Object.keys(expected).filter((name) =>
    Object.hasOwn(actual, name) ? !matchesValue(expected[name], actual[name]) : expected[name] !== undefined,
  )
  if (!complete) return differing
  return [
    ...differing,
    ...Object.keys(actual).filter((name) => actual[name] !== undefined && !Object.hasOwn(expected, name)),
  ]
}

export function matchesValue(expected: unknown, actual: unknown): boolean {
  if (expected === actual) return true
  const spec = specOf(expected)
  if (spec?.kind === 'multiple' && typeof actual !== 'string') {
    return spec.parts.every((part) => typeof part !== 'string' && matchesValue(part, actual))
  }
  if (spec?.kind === 'struct' || spec?.kind === 'completeStruct') {
    if (typeof actual !== 'object' || actual === null) return false
    // A field's value, such as a logged error, is matched as a record whose message is its `message`.
    const { message } = actual as { message?: unknown }
    const fields = Object.entries(actual).filter(([name]) => name !== 'message' || spec.message === undefined)
    return matchesRecord(expected as Expected, {
      message: typeof message === 'string' ? message : '',
      fields: Object.fromEntries(fields),
    })
  }
  if (spec || isRegExp(expected)) {
    return typeof actual === 'string' && matchesRecord(expected as Expected, { message: actual, fields: {} })
  }
  if (isAsymmetric(expected)) return expected.asymmetricMatch(actual)
  if (Array.isArray(expected)) {
    return (
      Array.isArray(actual) &&
      actual.length === expected.length &&
      [...expected].every((item, index) => matchesValue(item, actual[index]))
    )
  }
  if (!isPlainObject(expected)) return isDeepStrictEqual(actual, expected)
  const isObject = Object.prototype.toString.call(actual) === '[object Object]'
  return isObject && wrongFields(expected, actual as ExpectedFields, true).length === 0
}
