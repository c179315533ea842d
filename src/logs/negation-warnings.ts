// A negated assertion passes on any record that it cannot see. These are the ways in which it may be blind.
import { orRefusal } from '../support/errors.js'
import { quote, safeLine } from '../support/safe-text.js'
import { isRegExp } from '../support/user-values.js'
import { describeExpected } from './describe.js'
import { severity, standardLevels } from './levels.js'
import { hasLoggerLibrary, recogniseAny } from './loggers.js'
import { matchesRecord } from './match.js'
import type { LogRecord } from './record.js'
import { type LogExpectation, ruleOf } from './rule.js'
import { describeFilters, isLevelFilter, narrow, type Selection } from './selection.js'

type Expected = LogExpectation | undefined

const MAX_DEPTH = 6

export function doubtAboutAbsence(
  selection: Selection,
  expected: Expected,
  matchesIn: (records: readonly LogRecord[]) => LogRecord[],
): string | undefined {
  // A wider view may meet levels that cannot be ranked, which is no fault of the assertion.
  const cause = orRefusal(
    () =>
      inField(selection, expected) ?? silentLevel(selection) ?? unknownName(selection, expected, matchesIn),
  )
  if (typeof cause !== 'string') return undefined
  const what = expected === undefined ? 'nothing' : `${describeExpected(expected)} not`
  return `expecting ${what} to be logged${describeFilters(selection.filters)} passes, but ${cause}`
}

const recordsOf = (selection: Selection): LogRecord[] => narrow(selection, true).map(({ record }) => record)

function unknownName(
  { journal, filters }: Selection,
  expected: Expected,
  matchesIn: (records: readonly LogRecord[]) => LogRecord[],
): string | undefined {
  const unknown = filters.filter(
    (filter) => filter.kind === 'name' && narrow({ journal, filters: [filter] }, false).length === 0,
  )
  if (unknown.length === 0) return undefined
  const others = recordsOf({ journal, filters: filters.filter((filter) => !unknown.includes(filter)) })
  // With no text to go by, a logger that is simply quiet is the usual case.
  const mistyped = ({ logger }: LogRecord): boolean =>
    unknown.some((filter) => 'name' in filter && areClose(filter.name, logger))
  const [record] = matchesIn(expected === undefined ? others.filter(mistyped) : others)
  return (
    record &&
    `no record has that name, and ${quote(record.logger)} logged ${quote(record.message)}. Correct the name, or pass the logger itself to from().`
  )
}

/** They have the same letters, but for one that is added, dropped or replaced. */
function areClose(one: string, other: string): boolean {
  const left = [...other.toLowerCase()]
  const extra = [...one.toLowerCase()].filter(
    (letter) => !left.includes(letter) || !left.splice(left.indexOf(letter), 1),
  )
  return extra.length <= 1 && left.length <= 1
}

function inField(selection: Selection, expected: Expected): string | undefined {
  const found = findInFields(recordsOf(selection), expected)
  return (
    found &&
    `it looks only at messages, and the field ${found.path} of ${quote(found.record.message)} holds it. Look there with struct(), or in the view's text.`
  )
}

function silentLevel({ journal, filters }: Selection): string | undefined {
  const level = filters.find(isLevelFilter)?.level
  if (level === undefined) return undefined
  const origins = filters.filter((filter) => !isLevelFilter(filter) && filter.kind !== 'during')
  const named = filters.flatMap((filter) => (filter.kind === 'logger' ? filter.source : []))
  const sources =
    named.length > 0
      ? named
      : [
          ...journal.watched,
          ...narrow({ journal, filters: origins }, false).flatMap(({ source }) => source ?? []),
        ]
  const loggers = [...new Set(sources)].flatMap((source) => recogniseAny(source) ?? [])
  // A logger that has logged nothing cannot be asked, and both libraries start at info.
  const unseen = origins.length === 0 && (severity(level, standardLevels) ?? 30) < 30 && hasLoggerLibrary()
  const silent = loggers.length > 0 ? loggers.some((logger) => !logger.enables(level)) : unseen
  if (!silent) return undefined
  const logger = loggers.length > 0 ? "the logger's level is" : 'pino and winston are by default set'
  return `${logger} above ${safeLine(level)}, so such a call leaves no record. Call logs.watch(logger) first.`
}

/** Where a text or RegExp that was looked for in messages is found in a field, or in a logged error. */
export function findInFields(
  records: readonly LogRecord[],
  expected: Expected,
): { record: LogRecord; path: string } | undefined {
  if (typeof expected !== 'string' && !isRegExp(expected) && ruleOf(expected)?.kind !== 'exact')
    return undefined
  const seen = new Set<unknown>()
  const search = (value: unknown, path: readonly string[]): readonly string[] | undefined => {
    if (typeof value === 'string')
      return matchesRecord(expected, { message: value, fields: {} }) ? path : undefined
    if (
      typeof value !== 'object' ||
      value === null ||
      path.length > MAX_DEPTH ||
      seen.has(value) ||
      ArrayBuffer.isView(value)
    )
      return undefined
    seen.add(value)
    // A stack names files and functions, which a search for a word would find by chance.
    for (const key of Object.getOwnPropertyNames(value).filter((name) => name !== 'stack')) {
      const found = search(Object.getOwnPropertyDescriptor(value, key)?.value, [...path, key])
      if (found) return found
    }
    return undefined
  }
  for (const record of records) {
    const path = search(record.fields, [])
    if (path) return { record, path: safeLine(path.join('.')) }
  }
  return undefined
}
