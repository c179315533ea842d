import { isPlainObject, isRegExp } from '../support/user-values.js'
import type { LogRecord } from './record.js'
import { type ExpectedFields, isAsymmetric, type LogExpectation, refuseSequence, ruleOf } from './rule.js'

const { isDeepStrictEqual } = process.getBuiltinModule('node:util')

type Subject = Pick<LogRecord, 'message' | 'fields'>

/** What consecutive records must match: several things for a sequence, or else one. */
export function stepsOf(expected: LogExpectation | undefined): readonly (LogExpectation | undefined)[] {
  const rule = ruleOf(expected)
  return rule?.kind === 'sequence' ? rule.parts : [expected]
}

/** For each record, how many of the steps match from there on. */
export function runLengths(expected: LogExpectation | undefined, records: readonly LogRecord[]): number[] {
  const steps = stepsOf(expected)
  return records.map((_, start) => {
    const miss = steps.findIndex((step, offset) => {
      const record = records[start + offset]
      return !record || !matchesRecord(step, record)
    })
    return miss === -1 ? steps.length : miss
  })
}

export function matchesRecord(expected: LogExpectation | undefined, subject: Subject): boolean {
  const { message, fields } = subject
  if (expected === undefined) return true
  if (typeof expected === 'string') return message.includes(expected)
  // Unlike `test`, `search` ignores the `lastIndex` of a global RegExp.
  if (isRegExp(expected)) return message.search(expected) !== -1
  const rule = ruleOf(expected)
  if (!rule) return isAsymmetric(expected) && expected.asymmetricMatch(message)
  switch (rule.kind) {
    case 'exact':
      return message === rule.text
    case 'multiple':
      return rule.parts.every((part) => matchesRecord(part, subject))
    case 'sequence':
      refuseSequence('struct', expected)
      return false
    default:
      return (
        matchesRecord(rule.message, subject) &&
        wrongFields(rule.fields, fields, rule.kind === 'completeStruct').length === 0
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
  const rule = ruleOf(expected)
  if (rule?.kind === 'multiple' && typeof actual !== 'string') {
    return rule.parts.every((part) => typeof part !== 'string' && matchesValue(part, actual))
  }
  if (rule?.kind === 'struct' || rule?.kind === 'completeStruct') {
    if (typeof actual !== 'object' || actual === null) return false
    // As a field's value, such as a logged error, the object's own `message` is the message.
    const { message } = actual as { message?: unknown }
    const fields = Object.entries(actual).filter(([name]) => name !== 'message' || rule.message === undefined)
    return matchesRecord(expected as LogExpectation, {
      message: typeof message === 'string' ? message : '',
      fields: Object.fromEntries(fields),
    })
  }
  if (rule || isRegExp(expected)) {
    return (
      typeof actual === 'string' && matchesRecord(expected as LogExpectation, { message: actual, fields: {} })
    )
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
