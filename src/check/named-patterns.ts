import type { RuleSet } from '../engine/align/audit-patterns.js'
import type { Rule } from '../engine/rule.js'
import { type RuleInput, readRules } from '../language/pattern-rules.js'
import type { NormalizeMode } from '../normalize/normalizers.js'
import { GoldenError } from '../support/errors.js'
import { describeValue } from '../support/user-values.js'
import { warnOfExtra } from '../support/warnings.js'
import { auditPattern, watchForUse } from './audit-pattern.js'
import { CHECK_OPTIONS, REPORT_OPTIONS, validate } from './options.js'
import {
  isPattern,
  type Pattern,
  type PatternAudit,
  RESOLVE,
  type ResolvedPattern,
} from './pattern-interface.js'
import type { ReportOptions } from './report-style.js'

/** Any property is a pattern, made on first use. */
export type Patterns<Name extends string = string> = { readonly [Key in Name]: Pattern }

/** `await` and Vitest's printers read these on any object, so they must not become patterns. */
const PROBED = new Set(['then', 'toJSON', 'asymmetricMatch', '$$typeof'])

/**
 * Named patterns outside a test, as the `patterns` fixture gives them inside one.
 * @example createPatterns<'boot'>().boot.inOrder('ready').audit('ready\n').pass // true
 */
export function createPatterns<Name extends string = string>(options: ReportOptions = {}): Patterns<Name> {
  validate(options, REPORT_OPTIONS, 'createPatterns()')
  const byName: Record<string, Pattern> = Object.create(null)
  const patterns = new Proxy(byName, {
    get(_, name): Pattern | undefined {
      if (typeof name !== 'string' || PROBED.has(name)) return undefined
      byName[name] ??= new NamedPattern(name, patterns, options)
      return byName[name]
    },
  })
  return patterns as Patterns<Name>
}

/** The rules of several patterns, as `using` and `merge` take them. Each must have some. */
export function resolveAll(patterns: readonly Pattern[], call: string): ResolvedPattern {
  const resolved = patterns.map((pattern) => {
    const rules = pattern[RESOLVE]()
    if (hasRules(rules) || rules.mode) return rules
    throw new GoldenError(
      `${call}: the pattern "${pattern.name}" has no rules. Check its name, or give it some.`,
    )
  })
  const modes = [...new Set(resolved.flatMap(({ mode }) => mode ?? []))]
  if (modes.length > 1) {
    throw new GoldenError(
      `${call}: the patterns normalize in different ways (${modes.map(describeValue).join(', ')}). Keep one.`,
    )
  }
  return { ...joinRules(resolved), mode: modes[0], reportOptions: resolved[0]?.reportOptions }
}

function joinRules(sets: readonly RuleSet[]): RuleSet {
  const joined = <Item>(pick: (set: RuleSet) => readonly Item[]): Item[] => [...new Set(sets.flatMap(pick))]
  return {
    optional: joined((set) => set.optional),
    refused: joined((set) => set.refused),
    inOrder: joined((set) => set.inOrder),
    continuous: joined((set) => set.continuous),
  }
}

function hasRules({ optional, refused, inOrder, continuous }: RuleSet): boolean {
  return optional.length + refused.length + inOrder.length + continuous.length > 0
}

/** Lets the `patterns` fixture warn of a pattern that gets rules and is never applied. */
export interface PatternWatcher {
  added(name: string, method: keyof RuleSet): void
  applied(name: string): void
}

export const patternWatchers: WeakMap<Patterns, PatternWatcher> = new WeakMap()

/** The patterns that are being resolved, outermost first. */
const resolving: Pattern[] = []

class NamedPattern implements Pattern {
  readonly #rules: Record<keyof RuleSet, Rule[][]> = {
    optional: [],
    refused: [],
    inOrder: [],
    continuous: [],
  }
  readonly #merged: Pattern[] = []
  readonly #siblings: Patterns
  readonly #options: ReportOptions
  #mode: NormalizeMode | undefined

  constructor(
    readonly name: string,
    siblings: Patterns,
    options: ReportOptions,
  ) {
    this.#siblings = siblings
    this.#options = options
  }

  optional(rules: RuleInput, ...extra: unknown[]): this {
    return this.#add('optional', rules, extra)
  }

  inOrder(rules: RuleInput, ...extra: unknown[]): this {
    return this.#add('inOrder', rules, extra)
  }

  continuous(rules: RuleInput, ...extra: unknown[]): this {
    return this.#add('continuous', rules, extra)
  }

  refused(rules: RuleInput, ...extra: unknown[]): this {
    return this.#add('refused', rules, extra)
  }

  merge(...patterns: (string | Pattern)[]): this {
    for (const given of patterns) {
      const pattern = typeof given === 'string' ? this.#siblings[given] : given
      if (!isPattern(pattern)) {
        throw new GoldenError(
          `patterns.${this.name}.merge() takes patterns or their names, but got ${describeValue(given)}.`,
        )
      }
      this.#merged.push(pattern)
    }
    return this
  }

  normalize(mode: NormalizeMode): this {
    this.#mode = validate({ normalize: mode }, CHECK_OPTIONS, `patterns.${this.name}.normalize()`).normalize
    return this
  }

  audit(text: string | object, options: ReportOptions = {}): PatternAudit {
    validate(options, REPORT_OPTIONS, `patterns.${this.name}.audit()`)
    return watchForUse(auditPattern(this.name, this[RESOLVE](), text, options), this.name)
  }

  [RESOLVE](): ResolvedPattern {
    const call = `patterns.${this.name}.merge()`
    if (resolving.includes(this)) {
      const cycle = [...resolving.slice(resolving.indexOf(this)), this].map(({ name }) => name).join(' -> ')
      throw new GoldenError(`${call}: the merges form a cycle (${cycle}). Remove one of them.`)
    }
    resolving.push(this)
    patternWatchers.get(this.#siblings)?.applied(this.name)
    try {
      const merged = resolveAll(this.#merged, call)
      const own = {
        ...this.#rules,
        optional: this.#rules.optional.flat(),
        refused: this.#rules.refused.flat(),
      }
      return { ...joinRules([own, merged]), mode: this.#mode ?? merged.mode, reportOptions: this.#options }
    } finally {
      resolving.pop()
    }
  }

  #add(method: keyof RuleSet, input: RuleInput, extra: readonly unknown[]): this {
    warnOfExtra(`patterns.${this.name}.${method}`, extra, 'Pass several rules as one array.')
    const rules = readRules(input, this.name, method)
    patternWatchers.get(this.#siblings)?.added(this.name, method)
    if (rules.length > 0) this.#rules[method].push(rules)
    return this
  }
}
