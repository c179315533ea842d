// Warns when `.not.toHaveLogged()` passes only because it looked in the wrong place or at a disabled level.
import { orRefusal } from '../support/errors.js'
import { quote, safeLine } from '../support/safe-text.js'
import { isRegExp } from '../support/user-values.js'
import { describeAssertion } from './describe.js'
import { type Expected, specOf } from './expectation.js'
import { severity, standardLevels } from './levels.js'
import { hasLoggerLibrary, tryRecognise } from './loggers.js'
import { findMatches, matchesRecord } from './match.js'
import type { LogRecord } from './record.js'
import { applyFilters, isLevelFilter, recordsOf, type Selection } from './selection.js'

const MAX_DEPTH = 6

export function negationWarning(selection: Selection, expected: Expected): string | undefined {
  // These checks widen the view, so they may throw on levels that cannot be ranked. Such an error is ignored.
  const cause = orRefusal(
    () => foundInField(selection, expected) ?? disabledLevel(selection) ?? unknownName(selection, expected),
  )
  if (typeof cause !== 'string') return undefined
  return `expecting ${describeAssertion(expected, selection.filters, true)} passes, but ${cause}`
}

function unknownName({ store, filters }: Selection, expected: Expected): string | undefined {
  const unknown = filters.filter(
    (filter) => filter.kind === 'name' && applyFilters({ store, filters: [filter] }, false).length === 0,
  )
  if (unknown.length === 0) return undefined
  const remaining = filters.filter((filter) => !unknown.includes(filter))
  const others = recordsOf(applyFilters({ store, filters: remaining }, true))
  // If no text is looked for, the logger was probably just quiet, so warn only if its name looks mistyped.
  const mistyped = ({ logger }: LogRecord): boolean =>
    unknown.some((filter) => 'name' in filter && areClose(filter.name, logger))
  const [record] = findMatches(expected === undefined ? others.filter(mistyped) : others, expected)
  return (
    record &&
    `no record has that name, and ${quote(record.logger)} logged ${quote(record.message)}. Correct the name, or pass the logger itself to from().`
  )
}

/** Whether two names have the same letters, in any order, but for one that is added, dropped or replaced. */
function areClose(one: string, other: string): boolean {
  const unpaired = [...other.toLowerCase()]
  let extra = 0
  for (const letter of one.toLowerCase()) {
    if (unpaired.includes(letter)) unpaired.splice(unpaired.indexOf(letter), 1)
    else extra++
  }
  return extra <= 1 && unpaired.length <= 1
}

function foundInField(selection: Selection, expected: Expected): string | undefined {
  const found = findInFields(recordsOf(applyFilters(selection, true)), expected)
  return (
    found &&
    `it looks only at messages, and the field ${found.path} of ${quote(found.record.message)} holds it. Look there with struct(), or in the view's text.`
  )
}

function disabledLevel({ store, filters }: Selection): string | undefined {
  const level = filters.find(isLevelFilter)?.level
  if (level === undefined) return undefined
  const byLogger = filters.filter((filter) => !isLevelFilter(filter) && filter.kind !== 'during')
  const named = filters.flatMap((filter) => (filter.kind === 'logger' ? filter.source : []))
  const sources =
    named.length > 0
      ? named
      : [
          ...store.watched,
          ...applyFilters({ store, filters: byLogger }, false).flatMap(({ source }) => source ?? []),
        ]
  const loggers = [...new Set(sources)].flatMap((source) => tryRecognise(source) ?? [])
  // With no logger at hand to ask, assume the default level of pino and winston, which is info.
  const offByDefault =
    byLogger.length === 0 && (severity(level, standardLevels) ?? 30) < 30 && hasLoggerLibrary()
  const disabled = loggers.length > 0 ? loggers.some((logger) => !logger.enables(level)) : offByDefault
  if (!disabled) return undefined
  const logger = loggers.length > 0 ? "the logger's level is" : 'pino and winston are by default set'
  return `${logger} above ${safeLine(level)}, so such a call leaves no record. Call logs.watch(logger) first.`
}

/** Finds the first field, at any depth, that holds the text or RegExp that was looked for in messages. */
export function findInFields(
  records: readonly LogRecord[],
  expected: Expected,
): { record: LogRecord; path: string } | undefined {
  if (typeof expected !== 'string' && !isRegExp(expected) && specOf(expected)?.kind !== 'exact')
    return undefined
  const seen = new Set<unknown>()
  const search = (value: unknown, path: readonly string[]): readonly string[] | undefined => {
    if (typeof value === 'string')
      return matchesRecord(expected, { message: value, fields: {} }) ? path : undefined
    if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return undefined
    if (path.length > MAX_DEPTH || seen.has(value)) return undefined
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
