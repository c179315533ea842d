import { type Normalization, plainText } from '../normalize/output.js'
import { GoldenError } from '../support/errors.js'
import { getOrCreate } from '../support/multimap.js'
import type { Origin } from '../support/origin.js'
import { isRegExp } from '../support/user-values.js'
import { escapeUnsafe } from './escape.js'
import type { Finder } from './find-values.js'
import { customSpan, Spans } from './named-spans.js'
import { isAbsolutePath, type Spellings, spellingsOf } from './path-spellings.js'
import { RELATIVE, type Variables } from './template/nunjucks.js'
import type { Period } from './time-format.js'
import { RESULT } from './transcript.js'
import { leavesOf, VARIABLE_NAME, type VariableValue, variableFinder } from './variables.js'

/** A RegExp, the name of a span, or new spans by name. */
export type MutableRule = RegExp | string | Readonly<Record<string, RegExp>>

export interface ContextInput extends Normalization {
  readonly origin: Origin
  /** Recording writes these back as tags. */
  readonly vars: Variables
  /** Goldens can use these too, but recording leaves their values alone. */
  readonly constants: Variables
  readonly spans: Readonly<Record<string, RegExp>>
  readonly mutable: readonly MutableRule[]
  /** The two times that `:now` lies between. */
  readonly during?: (() => Period) | undefined
  /** Mutable rules and variables leave exit codes and binary hashes alone. The `transcript` fixture sets it. */
  readonly exactResults?: boolean | undefined
  /** Recording writes only variables such as `user`, and none such as `user.name`. A snapshot can hold no others. */
  readonly plainNamesOnly?: boolean | undefined
  /** The path with its links resolved, if it exists. */
  resolvePath(path: string): string | undefined
  /** The path relative to each directory that the program may have run in, the likeliest first. */
  waysTo(path: string): string[]
}

/** Its `text` is normalised as output is; `given` is what the test passed. */
type GivenValue = VariableValue & { readonly given: string }

/** The variables, spans and mutable rules with which one golden is read and written. */
export class Context {
  readonly origin: Origin
  readonly spans: Spans
  #variables: Variables | undefined
  /** The mutable rules. */
  readonly rules: readonly Finder[]
  readonly #spellings = new Map<string, Spellings>()
  #leaves: GivenValue[] | undefined
  /** Two cached lists: with the variables that hold paths (true), and without them (false). */
  readonly #finders = new Map<boolean, Finder[]>()

  constructor(private readonly input: ContextInput) {
    this.origin = input.origin
    const named = input.mutable.filter((rule) => typeof rule !== 'string' && !isRegExp(rule))
    this.spans = new Spans(Object.assign({}, input.spans, ...named), input.during)
    this.rules = input.mutable
      .flatMap((rule) => this.#findersOf(rule))
      .map((finder) => this.#sparingResults(finder))
  }

  get variables(): Variables {
    this.#variables ??= Object.assign(Object.create(null), this.input.constants, this.input.vars, {
      [RELATIVE]: (path: unknown) => this.#relative(String(path)),
    }) as Variables
    return this.#variables
  }

  /**
   * What recording looks for in a line. Resolving paths reads the disk, so that waits for a line with a
   * slash.
   */
  findersFor(line: string): readonly Finder[] {
    const withPaths = /[\\/]/.test(line)
    return getOrCreate(this.#finders, withPaths, () => {
      const own = this.#ownLeaves().filter(({ text }) => withPaths || !isAbsolutePath(text))
      return [...own, ...this.#relativeLeaves()]
        .map((leaf) => variableFinder(leaf, this.spellings(leaf.text), this.input.resolvePath))
        .map((finder) => this.#sparingResults(finder))
        .concat(this.rules)
    })
  }

  get usesBackslash(): boolean {
    return (this.input.vars.sep ?? this.input.constants.sep) === '\\'
  }

  plain(text: string): string {
    return plainText(text, this.input)
  }

  spellings(text: string): Spellings | undefined {
    if (!isAbsolutePath(text)) return this.#spellings.get(text)
    return getOrCreate(this.#spellings, text, () => spellingsOf(this.#namesOf(text)))
  }

  /** What the `relative` filter gives. It matches the path from any of the directories. */
  #relative(path: string): string {
    const ways = [...new Set(this.input.waysTo(path).filter(Boolean))].map((way) => this.plain(way))
    const [first = '.'] = ways
    this.#spellings.set(first, spellingsOf(ways, spellingsOf([path]).windows))
    return first
  }

  #relativeLeaves(): VariableValue[] {
    const { tmpDir } = this.input.vars
    const text = typeof tmpDir === 'string' && isAbsolutePath(tmpDir) ? this.#relative(tmpDir) : ''
    return /[\\/]/.test(text) && !this.input.plainNamesOnly ? [{ code: 'tmpDir | relative', text }] : []
  }

  #namesOf(path: string): string[] {
    // The output's form of a name is normalised, but the disk's and a URL's are not.
    const given = this.#ownLeaves().find(({ text }) => text === path)?.given ?? path
    const resolved = this.input.resolvePath(given)
    // A test that has a variable for a link and one for its target means to tell them apart.
    if (resolved === undefined || this.#ownLeaves().some(({ text }) => text === resolved))
      return [path, given]
    const real = resolved + (/[\\/]$/.exec(path)?.[0] ?? '')
    return [path, given, this.plain(real), real]
  }

  #ownLeaves(): GivenValue[] {
    this.#leaves ??= leavesOf(this.input.vars)
      .filter(({ code }) => !this.input.plainNamesOnly || VARIABLE_NAME.test(code))
      .map(({ code, text }) => ({ code, text: this.plain(text), given: text }))
      .filter(({ text }) => text.trim() !== '')
    return this.#leaves
  }

  #sparingResults(finder: Finder): Finder {
    // Changed in place: copying the finder would call its `regex` getter, which is slow.
    return this.input.exactResults ? Object.assign(finder, { spares: RESULT }) : finder
  }

  #findersOf(rule: MutableRule): Finder[] {
    if (isRegExp(rule)) {
      const { span, finder } = customSpan(rule)
      const source = `<< /${escapeUnsafe(rule.source)}/${finder.flags.replace('g', '')} >>`
      return [{ source, span, regex: finder }]
    }
    return (typeof rule === 'string' ? [rule] : Object.keys(rule)).map((name) => {
      const named = this.spans.get(name)
      if (!named) throw new GoldenError(`mutable: ${this.spans.whyUnknown(name)}`)
      return { source: `<< :${name} >>`, span: named.span, regex: named.finder }
    })
  }
}
