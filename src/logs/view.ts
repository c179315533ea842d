import { GoldenError } from '../support/errors.js'
import { quote } from '../support/safe-text.js'
import { requireFunction } from '../support/user-functions.js'
import { describeValue, isThenable } from '../support/user-values.js'
import { warnOfExtra } from '../support/warnings.js'
import { checkLogged } from './check.js'
import type { ExpectedFields, LogExpectation } from './expectation.js'
import type { LogLevel } from './levels.js'
import { recognise } from './loggers.js'
import type { LogRecord } from './record.js'
import { type Filter, isLevelFilter, recordsOf, type Selection, select, selectionKey } from './selection.js'

/** A filtered list of log records, which also shows later ones. Narrowing a view gives a new view. */
export class LogView {
  readonly #selection: Selection

  constructor(selection: Selection) {
    this.#selection = selection
  }

  get [selectionKey](): Selection {
    return this.#selection
  }

  get records(): LogRecord[] {
    return recordsOf(select(this.#selection))
  }

  /** The lines as their loggers formatted them, each with a newline. */
  get text(): string {
    return this.records.map(({ formatted }) => `${formatted}\n`).join('')
  }

  get trace(): LogView {
    return this.level('trace')
  }

  get debug(): LogView {
    return this.level('debug')
  }

  get info(): LogView {
    return this.level('info')
  }

  get warn(): LogView {
    return this.level('warn')
  }

  get error(): LogView {
    return this.level('error')
  }

  get fatal(): LogView {
    return this.level('fatal')
  }

  get anyLevel(): LogView {
    const { store, filters } = this.#selection
    return new LogView({ store, filters: filters.filter((filter) => !isLevelFilter(filter)) })
  }

  /** Selects one level, which may be a custom one. */
  level(level: LogLevel, ...extra: never[]): LogView {
    warnOfExtra('level', extra, 'Use a view for each, or atLeast().')
    return this.#narrow({ kind: 'level', level: requireName('level', level), words: `at ${level}` })
  }

  atLeast(level: LogLevel): LogView {
    return this.#narrow({
      kind: 'atLeast',
      level: requireName('atLeast', level),
      words: `at ${level} or above`,
    })
  }

  /** Selects a logger and its children. A mistyped name selects nothing, so the logger itself is safer. */
  from(nameOrLogger: string | object, ...extra: never[]): LogView {
    warnOfExtra('from', extra, 'Use a view for each.')
    if (typeof nameOrLogger === 'string') {
      const name = requireName('from', nameOrLogger)
      return this.#narrow({ kind: 'name', name, words: `from ${quote(name)}` })
    }
    const { source, levels, silent, observe } = recognise('from', nameOrLogger)
    const { store } = this.#selection
    store.levelSets.add(levels)
    const hasLogged = store.entries.some((entry) => entry.source === source)
    if (!observe && (!silent || hasLogged))
      return this.#narrow({ kind: 'logger', source, words: 'from the given logger' })
    throw new GoldenError(
      `from() cannot observe this logger: ${silent ? 'it is silent' : 'its copy of winston is bundled, and was not found'}. ` +
        'Call logs.watch(logger) before the code that logs.',
    )
  }

  /** Calls `fn`, and gives a view of what was logged until it returned or its promise settled. */
  during(fn: () => PromiseLike<unknown>): Promise<LogView>
  during(fn: () => unknown): LogView
  during(fn: () => unknown): LogView | Promise<LogView> {
    requireFunction('during', fn)
    const { duringCall, result } = this.#selection.store.during(fn)
    const view = this.#narrow({ kind: 'during', duringCall, words: 'during the call' })
    return isThenable(result) ? Promise.resolve(result).then(() => view) : view
  }

  /** `expect(view).toHaveLogged(expected)` for any test runner. */
  assertLogged(...expected: [expected?: LogExpectation, fields?: ExpectedFields]): void {
    this.#assert('assertLogged', expected, false)
  }

  /** `expect(view).not.toHaveLogged(expected)` for any test runner. */
  assertNotLogged(...expected: [expected?: LogExpectation, fields?: ExpectedFields]): void {
    this.#assert('assertNotLogged', expected, true)
  }

  #assert(member: 'assertLogged' | 'assertNotLogged', args: readonly unknown[], negated: boolean): void {
    const { found, explain } = checkLogged(member, this.#selection, args, negated)
    if (found !== negated) return
    const { AssertionError } = process.getBuiltinModule('node:assert')
    throw new AssertionError({
      message: explain(),
      operator: member,
      stackStartFn: LogView.prototype[member],
    })
  }

  #narrow(filter: Filter): LogView {
    const { store, filters } = this.#selection
    return new LogView({ store, filters: [...filters, filter] })
  }
}

function requireName(member: string, name: unknown): string {
  if (typeof name === 'string' && name !== '') return name
  throw new GoldenError(`${member}() takes a name, but got ${describeValue(name)}.`)
}
