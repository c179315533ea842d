import { GoldenError } from '../support/errors.js'
import { safeLine } from '../support/safe-text.js'
import { isPlainObject } from '../support/user-values.js'
import { warn } from '../support/warnings.js'
import { describeExpected, describeFields, describeRecords } from './describe.js'
import { matchesRecord, runLengths, stepsOf, wrongFields } from './match.js'
import { doubtAboutAbsence, findInFields } from './negation-warnings.js'
import type { LogRecord } from './record.js'
import { type LogExpectation, requireExpectation, ruleOf } from './rule.js'
import { describeFilters, isLevelFilter, narrow, type Selection, select } from './selection.js'
import { struct } from './verifiers.js'

export interface Verdict {
  readonly found: boolean
  /** Why the assertion failed, if it did. */
  explain(): string
}

type Expected = LogExpectation | undefined

/** What a failure points out, and the records that it marks for it. */
interface Finding {
  readonly note?: string | undefined
  readonly records: readonly LogRecord[]
}

/** `args` is a list because an argument that is undefined by mistake must not mean "anything". */
export function checkLogged(
  member: string,
  selection: Selection,
  args: readonly unknown[],
  negated: boolean,
): Verdict {
  const expected = expectationIn(member, args)
  const entries = select(selection, negated)
  const records = entries.map(({ record }) => record)
  const matches = matchesIn(records, expected)
  if (negated && matches.length === 0) {
    const doubt = doubtAboutAbsence(selection, expected, (some) => matchesIn(some, expected))
    if (doubt) warn(doubt)
  }
  if (!negated && expected === '') warn(`${member}('') is true of any record. Pass the text, or no argument.`)

  function explain(): string {
    const what = expected === undefined ? (negated ? 'nothing' : 'something') : describeExpected(expected)
    const not = negated && expected !== undefined ? ' not' : ''
    const doubt = entries.find((entry) => entry.orLevel && entry.record === matches[0])
    const finding = negated
      ? {
          records: matches,
          note:
            doubt &&
            `It came from a console method bound before the test, so it may be ${doubt.record.level} or ${doubt.orLevel}.`,
        }
      : nearestMiss(selection, records, expected)
    const all = selection.journal.entries.map(({ record }) => record)
    return [
      `Expected ${what}${not} to be logged${describeFilters(selection.filters)}${negated ? ', but found what is marked below.' : '.'}`,
      ...(finding.note ? [finding.note] : []),
      '',
      ...(all.length > 0
        ? ['Logged:', ...describeRecords(all, new Set(finding.records))]
        : ['Nothing was logged.']),
      ...(finding.records.length > 0
        ? []
        : ['', "A call below its logger's level leaves no record; logs.watch(logger) lowers the level."]),
    ].join('\n')
  }
  return { found: matches.length > 0, explain }
}

function expectationIn(member: string, args: readonly unknown[]): Expected {
  const [first, fields] = args
  if (args.length > 0) requireExpectation(member, first)
  if (args.length === 2 && isPlainObject(fields) && !ruleOf(fields))
    return struct(first as LogExpectation, fields)
  if (args.length <= 1) return first as Expected
  throw new GoldenError(
    `${member}() takes one argument, or a message and its fields. Combine several with multiple(), sequence() or struct().`,
  )
}

function matchesIn(records: readonly LogRecord[], expected: Expected): LogRecord[] {
  const { length } = stepsOf(expected)
  return runLengths(expected, records).flatMap((run, start) =>
    run === length ? records.slice(start, start + length) : [],
  )
}

function nearestMiss(
  { journal, filters }: Selection,
  records: readonly LogRecord[],
  expected: Expected,
): Finding {
  const matchesWith = (kept: Selection['filters']): LogRecord[] =>
    matchesIn(
      narrow({ journal, filters: kept }, false).map(({ record }) => record),
      expected,
    )
  const list = (found: LogRecord[], key: 'level' | 'logger'): string =>
    safeLine([...new Set(found.map((record) => record[key]))].join(', '))

  const atOtherLevels = matchesWith(filters.filter((filter) => !isLevelFilter(filter)))
  if (atOtherLevels.length > 0) {
    return {
      records: atOtherLevels,
      note: `It was logged at another level: ${list(atOtherLevels, 'level')}.`,
    }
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

function textInField(records: readonly LogRecord[], expected: Expected): Finding | undefined {
  const found = findInFields(records, expected)
  return (
    found && {
      records: [found.record],
      note: `It is in the field ${found.path}, not in the message. Look for it with struct().`,
    }
  )
}

function brokenSequence(records: readonly LogRecord[], expected: Expected): Finding | undefined {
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

function differingFields(records: readonly LogRecord[], expected: Expected): Finding | undefined {
  const rule = ruleOf(expected)
  if (!rule || !('fields' in rule)) return undefined
  const [nearest] = records
    .filter((record) => matchesRecord(rule.message, record))
    .map((record) => ({
      record,
      names: wrongFields(rule.fields, record.fields, rule.kind === 'completeStruct'),
    }))
    .sort((a, b) => a.names.length - b.names.length)
  if (!nearest) return undefined
  const { record, names } = nearest
  const differences = names.map((name) => {
    if (!Object.hasOwn(rule.fields, name)) return `${safeLine(name)} was not expected`
    return `${safeLine(name)} is ${Object.hasOwn(record.fields, name) ? describeFields(record.fields[name]) : 'missing'}`
  })
  return { records: [record], note: `In the nearest record, ${differences.join(', ')}.` }
}
