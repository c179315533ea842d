import { isFault } from '../engine/align/audit.js'
import { matchesLine, withFreeWildcards } from '../engine/line-pattern.js'
import { isGoldenRule } from '../language/compile.js'
import { readBack } from '../language/golden-text.js'
import { differsOnlyInNoise, type Loosening, loosenLines } from '../record/loosen.js'
import { differingSeparators } from '../record/merge/separators.js'
import type { Recording } from '../record/record-golden.js'
import { type GoldenError, orRefusal } from '../support/errors.js'
import { append } from '../support/multimap.js'
import { shownLine, UNNAMED } from '../support/origin.js'
import type { Check } from './check.js'

/** With more changes than this, no single span is the answer. */
const MAX_LOOSENED = 50
const MAX_NAMED = 5
const MAX_NOISE_LINES = 2000

export interface Sides {
  readonly expected: string
  readonly actual: string
}

/** A failed check, explained. */
export class Mismatch {
  #recording: Recording | GoldenError | undefined
  #loosened: readonly Loosening[] | undefined

  constructor(private readonly check: Check) {}

  /** What an update would write, or why it cannot. */
  get recording(): Recording | GoldenError {
    this.#recording ??= orRefusal(() => this.check.recordAgain())
    return this.#recording
  }

  get loosened(): readonly Loosening[] {
    const few = this.check.audit.missing.length > 0 && this.check.audit.missing.length <= MAX_LOOSENED
    const recording = few ? this.recording : undefined
    this.#loosened ??=
      recording && 'content' in recording
        ? loosenLines(readBack(this.check.stored), readBack(recording.check.stored)).loosened
        : []
    return this.#loosened
  }

  /** Whether only ids, times, order or padding differ. */
  get isNoise(): boolean {
    const { stored, output } = this.check
    const recording =
      Math.max(stored.length, output.lines.length) <= MAX_NOISE_LINES ? this.recording : undefined
    if (!recording || !('content' in recording)) return false
    return differsOnlyInNoise(readBack(stored), readBack(recording.check.stored))
  }

  get line(): number {
    const { audit, golden, stored } = this.check
    const fault = audit.lines.find(isFault)
    const after = fault?.gap && (golden.steps[fault.gap.step]?.first ?? stored.length) + 1
    const lines = [audit.missing[0]?.rule.line, fault?.by?.line, after].filter((line) => line !== undefined)
    return Math.max(1, Math.min(...lines, stored.length))
  }

  /** A line that matched through its tags is the same on both sides. */
  get sides(): Sides {
    const { audit, unmet } = this.check
    const due = new Map<number, string[]>()
    for (const { rule, at } of [...audit.missing, ...unmet]) append(due, at, rule.source)
    const expected = [...audit.lines, undefined].flatMap((line, at) => [
      ...(due.get(at) ?? []),
      ...(line && !isFault(line) ? [line.text] : []),
    ])
    return { expected: expected.join('\n'), actual: audit.lines.map(({ text }) => text).join('\n') }
  }

  report(): string {
    const { settings, stored, edited } = this.check
    const { origin } = settings.context
    const golden = `${origin === UNNAMED ? 'the golden' : origin.name}${stored === edited ? '' : ' (shown after edit)'}`
    const heading = origin.key
      ? `Snapshot \`${origin.key}\` mismatched, in ${origin.file}`
      : `The output does not match ${golden}`
    return [heading, '', ...this.check.explain()].join('\n')
  }

  hints(): string[] {
    const { origin } = this.check.settings.context
    return this.loosened
      .slice(0, MAX_NAMED)
      .map(
        ({ line, tags }) =>
          `If that may vary, loosen line ${shownLine(origin, line)}: ${tags.join(' and ')} would match both.`,
      )
      .concat(this.#separatorHint(), this.#prefixHint())
  }

  #prefixHint(): string[] {
    const { audit, golden, output, settings } = this.check
    const rules = [...audit.missing.slice(0, MAX_LOOSENED).map(({ rule }) => rule), ...golden.optional]
    const continued = rules.find(({ pattern }) => {
      if (typeof pattern === 'string' || !pattern.some((part) => 'span' in part && part.span.limit))
        return false
      const free = withFreeWildcards(pattern)
      return output.lines.some((text) => matchesLine(free, text) && !matchesLine(pattern, text))
    })
    if (!continued?.line) return []
    return [
      `In line ${shownLine(settings.context.origin, continued.line)}, a wildcard may not continue a span with a bound. For a prefix, give the rest a span too, as in << s:hex(7) >><< :hex(33) >>.`,
    ]
  }

  #separatorHint(): string[] {
    const { audit, golden, settings } = this.check
    const { context } = settings
    const differing = audit.missing.slice(0, MAX_LOOSENED).flatMap(({ rule, nearest = -1 }) => {
      const text = audit.lines[nearest]?.text
      if (text === undefined || !isGoldenRule(rule)) return []
      const [mark] = differingSeparators(rule, golden.source[rule.first] as string, text, context)
      return mark ? { line: shownLine(context.origin, rule.first + 1), tag: mark.source } : []
    })
    if (differing.length === 0) return []
    const lines = differing.slice(0, MAX_NAMED).map(({ line }) => line)
    const which = lines.length > 1 ? `Lines ${lines.join(', ')} differ` : `Line ${lines[0]} differs`
    const tags = [...new Set(differing.map(({ tag }) => tag))].join(' or ')
    return [
      `${which} only in / against \\. If the program is meant to print each system's own separator, write ${tags} there.${context.usesBackslash ? ' An update does so for each /.' : ''}`,
    ]
  }
}
