import type { MutableRule } from '../language/context.js'
import { VARIABLE_NAME } from '../language/variables.js'
import { NORMALIZER_NAMES, type NormalizeMode } from '../normalize/normalizers.js'
import { ANSI_MODES, type AnsiMode } from '../normalize/output.js'
import { GoldenError } from '../support/errors.js'
import { describeValue, isRegExp } from '../support/user-values.js'
import { isPattern, type Pattern } from './pattern-interface.js'
import type { ReportOptions } from './report-style.js'

/** The options that a project and a single check can both set. */
export interface CheckOptions extends ReportOptions {
  /** Line ends, the final newline, colour and Unicode form all count. */
  exact?: boolean | undefined
  /** `'strip'` colour (the default), `'keep'` it, or compare the final `'screen'`, plain or `'styled'`. */
  ansi?: AnsiMode | undefined
  /** Rewrites the output into one form before it is recorded or checked. */
  normalize?: NormalizeMode | undefined
  /** `'strip'` removes JavaScript stack frames from the output. `'keep'` is the default. */
  stacks?: 'keep' | 'strip' | undefined
  /** An Error also shows its own properties, such as `code`. With `'deep'`, so does one inside a value. */
  errorProperties?: boolean | 'deep' | undefined
  /** A `'diff'` (the default), or the `'full'` output with the reason for each line. */
  report?: 'diff' | 'full' | undefined
  /** Each warning is a failure, and nothing is recorded. */
  strict?: boolean | undefined
  /** Larger output or goldens are refused. 128 MiB by default. */
  maxBytes?: number | undefined
  /** More named spans, for `<< :name >>`. */
  spans?: Readonly<Record<string, RegExp>> | undefined
  /** Template variables. */
  vars?: Readonly<Record<string, unknown>> | undefined
  /** What may change from run to run. */
  mutable?: readonly MutableRule[] | undefined
}

type OneOrList<Item> = Item | readonly Item[] | undefined

/** The options of `compare` and `record`. Each does what the Expectation's member of that name does. */
export interface Options extends CheckOptions {
  edit?: OneOrList<(golden: string) => string>
  onStore?: OneOrList<(golden: string) => string>
  dropHead?: number | undefined
  dropTail?: number | undefined
  using?: OneOrList<Pattern>
  /** How reports and errors name the golden. */
  file?: string | undefined
  /** The two times that `<< :now >>` lies between. */
  during?: { readonly from: Date; readonly to: Date } | undefined
}

export interface Validator {
  readonly expects: string
  accepts(value: unknown): boolean
}

export type Validators<Shape> = { readonly [Key in keyof Shape]-?: Validator }

export const BOOLEAN: Validator = { expects: 'true or false', accepts: (value) => typeof value === 'boolean' }
export const TEXT: Validator = {
  expects: 'a text',
  accepts: (value) => typeof value === 'string' && value !== '',
}
export const FUNCTION: Validator = { expects: 'a function', accepts: (value) => typeof value === 'function' }

export function oneOf(...values: string[]): Validator {
  return {
    expects: values.map((value) => `'${value}'`).join(' or '),
    accepts: (value) => values.includes(value as string),
  }
}

export function wholeNumber(least: number): Validator {
  return {
    expects: `a whole number from ${least}`,
    accepts: (value) => Number.isInteger(value) && (value as number) >= least,
  }
}

export function asList<Item>(value: OneOrList<Item>): Item[] {
  return (value === undefined ? [] : [value].flat()) as Item[]
}

function oneOrList({ expects, accepts }: Validator): Validator {
  return { expects: `${expects}, or a list of those`, accepts: (value) => asList(value).every(accepts) }
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]'
}

function areSpans(value: unknown): boolean {
  return (
    isRecord(value) &&
    Object.entries(value).every(([name, span]) => /^[A-Za-z_][\w-]*$/.test(name) && isRegExp(span))
  )
}

function isPeriod(value: unknown): boolean {
  const timeOf = (date: unknown): number => (date as Date | undefined)?.getTime?.() ?? Number.NaN
  return isRecord(value) && Object.keys(value).length === 2 && timeOf(value.from) <= timeOf(value.to)
}

const MODES = oneOf(...NORMALIZER_NAMES)

export const REPORT_OPTIONS: Validators<ReportOptions> = { ascii: BOOLEAN, color: BOOLEAN }

export const CHECK_OPTIONS: Validators<CheckOptions> = {
  ...REPORT_OPTIONS,
  exact: BOOLEAN,
  strict: BOOLEAN,
  ansi: oneOf(...ANSI_MODES),
  normalize: {
    expects: `${MODES.expects} or a function`,
    accepts: (value) => MODES.accepts(value) || FUNCTION.accepts(value),
  },
  stacks: oneOf('keep', 'strip'),
  errorProperties: {
    expects: "true, false or 'deep'",
    accepts: (value) => value === 'deep' || BOOLEAN.accepts(value),
  },
  report: oneOf('diff', 'full'),
  maxBytes: wholeNumber(1),
  spans: { expects: 'an object of RegExps, named with letters, digits, _ and -', accepts: areSpans },
  vars: {
    expects: 'an object whose names are letters, digits and _, and no nunjucks keywords',
    accepts: (value) => isRecord(value) && Object.keys(value).every((name) => VARIABLE_NAME.test(name)),
  },
  mutable: {
    expects: 'a list of RegExps, span names or { name: RegExp }',
    accepts: (value) =>
      Array.isArray(value) &&
      value.every((rule) => isRegExp(rule) || typeof rule === 'string' || areSpans(rule)),
  },
}

export const OPTIONS: Validators<Options> = {
  ...CHECK_OPTIONS,
  edit: oneOrList(FUNCTION),
  onStore: oneOrList(FUNCTION),
  dropHead: wholeNumber(0),
  dropTail: wholeNumber(0),
  using: oneOrList({ expects: 'a named pattern', accepts: isPattern }),
  file: TEXT,
  during: { expects: '{ from, to }, two Dates of which from is not the later', accepts: isPeriod },
}

/** Returns `options` if each key is known and each value is right. `call` is how errors name their source. */
export function validate<Shape extends object>(
  options: Shape,
  validators: Validators<Shape>,
  call: string,
): Shape {
  if (!isRecord(options))
    throw new GoldenError(`${call}: the options must be an object, but are ${describeValue(options)}.`)
  for (const [key, value] of Object.entries(options)) {
    if (!Object.hasOwn(validators, key)) {
      const known = Object.keys(validators).sort().join(', ')
      throw new GoldenError(`${call}: unknown option "${key}". Known options: ${known}.`)
    }
    const { expects, accepts } = validators[key as keyof Shape]
    if (value !== undefined && !accepts(value)) {
      throw new GoldenError(`${call}: ${key} must be ${expects}, but is ${describeValue(value)}.`)
    }
  }
  return options
}

const LISTS = ['mutable', 'edit', 'onStore', 'using']

/** `more` on top of `base`. Variables, spans and lists add up; any other option is replaced. */
export function combine<Shape extends Options>(base: Shape, more: Shape): Shape {
  const combined = { ...base } as Record<string, unknown>
  for (const [key, value] of Object.entries(more)) {
    const before = combined[key]
    if (before && LISTS.includes(key)) combined[key] = [...asList(before), ...asList(value)]
    else if (isRecord(before) && isRecord(value)) combined[key] = { ...before, ...value }
    else if (value !== undefined) combined[key] = value
  }
  return combined as Shape
}
