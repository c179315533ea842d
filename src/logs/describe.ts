// Formats expectations and log records for failure messages.

import { quote, safeLine } from '../support/safe-text.js'
import { describeValue, isPlainObject } from '../support/user-values.js'
import { type Expected, isAsymmetric, specOf, type VerifierSpec } from './expectation.js'
import type { LogRecord } from './record.js'
import type { Filter } from './selection.js'

const { isNativeError } = process.getBuiltinModule('node:util').types

const maxDepth = 5

export function describeExpected(value: unknown, depth = 0): string {
  const inner = (item: unknown): string => describeExpected(item, depth + 1)
  if (depth > maxDepth) return '…'
  if (typeof value === 'string') return quote(value)
  const spec = specOf(value)
  if (spec) return `${spec.kind}(${argumentsOf(spec).map(inner).join(', ')})`
  if (isAsymmetric(value)) {
    const { sample, toAsymmetricMatcher } = value as { sample?: unknown; toAsymmetricMatcher?: () => string }
    if (typeof sample === 'function' && toAsymmetricMatcher) return toAsymmetricMatcher.call(value)
    const name = isPlainObject(value) ? 'matcher' : String(value)
    return sample === undefined ? name : `${name}(${inner(sample)})`
  }
  if (isNativeError(value)) return `[${safeLine(`${value.name}: ${value.message}`)}]`
  if (Array.isArray(value)) return `[${value.map(inner).join(', ')}]`
  if (!isPlainObject(value)) return describeValue(value)
  const pairs = Object.entries(value).map(([name, item]) => `${safeLine(name)}: ${inner(item)}`)
  return pairs.length > 0 ? `{ ${pairs.join(', ')} }` : '{}'
}

function argumentsOf(spec: VerifierSpec): readonly unknown[] {
  if ('text' in spec) return [spec.text]
  if ('parts' in spec) return spec.parts
  return spec.message === undefined ? [spec.fields] : [spec.message, spec.fields]
}

/** Puts an assertion into words, such as `"disk" not to be logged at warn`. */
export function describeAssertion(expected: Expected, filters: readonly Filter[], negated: boolean): string {
  const logged = ['to be logged', ...filters.map(({ words }) => words)].join(' ')
  if (expected === undefined) return `${negated ? 'nothing' : 'something'} ${logged}`
  return `${describeExpected(expected)}${negated ? ' not' : ''} ${logged}`
}

export function describeFields(fields: unknown): string {
  return safeLine(describeExpected(fields))
}

const shownAtEachEnd = 50

/**
 * Lists records as a numbered table. A long table keeps its two ends and the first marked rows. The `│` in
 * each row stops a message like `at f (x.js:1:1)` from being taken for a stack frame.
 */
export function describeRecords(records: readonly LogRecord[], marked: ReadonlySet<LogRecord>): string[] {
  const kept = new Set([...marked].slice(0, shownAtEachEnd))
  const rows = records
    .map((record, index) => ({ record, number: index + 1 }))
    .filter(
      ({ record, number }) =>
        number <= shownAtEachEnd || number > records.length - shownAtEachEnd || kept.has(record),
    )
  const column = (key: 'level' | 'logger'): string[] => {
    const cells = rows.map(({ record }) => safeLine(record[key], 40))
    const width = Math.max(...cells.map((cell) => cell.length))
    return cells.map((cell) => cell.padEnd(width))
  }
  const [levels, loggers] = [column('level'), column('logger')]

  return rows.flatMap(({ record, number }, row) => {
    const skipped = number - (rows[row - 1]?.number ?? 0) - 1
    const gutter = `${marked.has(record) ? '>' : ' '} ${String(number).padStart(String(records.length).length)} │`
    const fields = Object.keys(record.fields).length > 0 ? ` ${describeFields(record.fields)}` : ''
    const line = `${gutter} ${levels[row]}  ${loggers[row]}  ${quote(record.message)}${fields}`
    return skipped > 0 ? [`  … ${skipped} more`, line] : [line]
  })
}
