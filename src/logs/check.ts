import { GoldenError } from '../support/errors.js'
import { safeLine } from '../support/safe-text.js'
import { isPlainObject } from '../support/user-values.js'
import { warn } from '../support/warnings.js'
import { describeAssertion, describeExpected, describeFields, describeRecords } from './describe.js'
import { type Expected, type LogExpectation, requireExpectation, specOf } from './expectation.js'
import { findMatches, matchesRecord, runLengths, stepsOf, wrongFields } from './match.js'
import { findInFields, negationWarning } from './negation-warnings.js'
import type { LogEntry, LogRecord } from './record.js'
import { applyFilters, isLevelFilter, recordsOf, type Selection, select } from './selection.js'
import { struct } from './verifiers.js'

export interface LogCheckResult {
  readonly found: boolean
  /** Why the assertion failed, if it did. */
  explain(): string
}

/** The hint in a failure message, and the records that the message marks with `>`. */
interface FailureHint {
  readonly note?: string | undefined
  readonly records: readonly LogRecord[]
}

/** Checks a log assertion. `args` is a list, so that a stray `undefined` is not taken for no argument. */
export function checkLogged(
  member: string,
  selection: Selection,
  args: readonly unknown[],
  negated: boolean,
): LogCheckResult {
  const expected = parseExpectation(member, args)
  const entries = select(selection, negated)
  const records = recordsOf(entries)
  const matches = findMatches(records, expected)
  if (negated && matches.length === 0) {
    const warning = negationWarning(selection, expected)
    if (warning) warn(warning)
  }
  if (!negated && expected === '') warn(`${member}('') is true of any record. Pass the text, or no argument.`)

  function explain(): string {
    const hint = negated ? unwantedMatches(entries, matches) : nearestMiss(selection, records, expected)
    const all = recordsOf(selection.store.entries)
    const ending = negated ? ', but found what is marked below.' : '.'
    const message = [
      `Expected ${describeAssertion(expected, selection.filters, negated)}${ending}`,
      ...(hint.note ? [hint.note] : []),
      '',
      ...(all.length > 0
        ? ['Logged:', ...describeRecords(all, new Set(hint.records))]
        : ['Nothing was logged.']),
      ...(hint.records.length > 0
        ? []
        : ['', "A call below its logger's level leaves no record; logs.watch(logger) lowers the level."]),
    ].join('\n')
    if (all.length > 0) selection.store.listings.add(message)
    return message
  }
  return { found: matches.length > 0, explain }
}

function parseExpectation(member: string, args: readonly unknown[]): Expected {
  const [first, fields] = args
  if (args.length > 0) requireExpectation(member, first)
  if (args.length === 2 && isPlainObject(fields) && !specOf(fields))
    return struct(first as LogExpectation, fields)
  if (args.length <= 1) return first as Expected
  throw new GoldenError(
    `${member}() takes one argument, or a message and its fields. Combine several with multiple(), sequence() or struct().`,
  )
}

function unwantedMatches(entries: readonly LogEntry[], matches: readonly LogRecord[]): FailureHint {
  const ambiguous = entries.find((entry) => entry.otherLevel && entry.record === matches[0])
  if (!ambiguous) return { records: matches }
  const levels = `${ambiguous.record.level} or ${ambiguous.otherLevel}`
  const note = `It came from a console method bound before the test, so it may be ${levels}.`
  return { records: matches, note }
}

function nearestMiss(
  { store, filters }: Selection,
  records: readonly LogRecord[],
  expected: Expected,
): FailureHint {
  const matchesWith = (kept: Selection['filters']): LogRecord[] =>
    findMatches(recordsOf(applyFilters({ store, filters: kept }, false)), expected)
  const list = (found: LogRecord[], key: 'level' | 'logger'): string =>
    safeLine([...new Set(found.map((record) => record[key]))].join(', '))

  const atOtherLevels = matchesWith(filters.filter((filter) => !isLevelFilter(filter)))
  if (atOtherLevels.length > 0) {
    const note = `It was logged at another level: ${list(atOtherLevels, 'level')}.`
    return { records: atOtherLevels, note }
  }
  const elsewhere = matchesWith([])
  if (elsewhere.length > 0) {
    return {
      records: elsewhere,
      note: `It was logged outside this view, at ${list(elsewhere, 'level')} by ${list(elsewhere, 'logger')}.`,
    }
  }
  return (
    brokenSequence(records, expected) ??
    differingFields(records, expected) ??
    textInField(records, expected) ?? { records: [] }
  )
}

function textInField(records: readonly LogRecord[], expected: Expected): FailureHint | undefined {
  const found = findInFields(records, expected)
  if (!found) return undefined
  const note = `It is in the field ${found.path}, not in the message. Look for it with struct().`
  return { records: [found.record], note }
}

function brokenSequence(records: readonly LogRecord[], expected: Expected): FailureHint | undefined {
  const runs = runLengths(expected, records)
  const longest = runs.reduce((a, b) => Math.max(a, b), 0)
  if (longest === 0) return undefined
  const start = runs.indexOf(longest)
  const next = records[start + longest]
  const step = describeExpected(stepsOf(expected)[longest])
  return {
    records: records.slice(start, start + longest),
    note: `The sequence breaks at step ${longest + 1}, ${step}: ${next ? `the next record is ${describeExpected(next.message)}` : 'no record follows'}.`,
  }
}

function differingFields(records: readonly LogRecord[], expected: Expected): FailureHint | undefined {
  const spec = specOf(expected)
  if (!spec || !('fields' in spec)) return undefined
  const [nearest] = records
    .filter((record) => matchesRecord(spec.message, record))
    .map((record) => ({
      record,
      names: wrongFields(spec.fields, record.fields, spec.kind === 'completeStruct'),
    }))
    .sort((a, b) => a.names.length - b.names.length)
  if (!nearest) return undefined
  const { record, names } = nearest
  const differences = names.map((name) => {
    if (!Object.hasOwn(spec.fields, name)) return `${safeLine(name)} was not expected`
    return `${safeLine(name)} is ${Object.hasOwn(record.fields, name) ? describeFields(record.fields[name]) : 'missing'}`
  })
  return { records: [record], note: `In the nearest record, ${differences.join(', ')}.` }
}
