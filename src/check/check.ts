// One golden against one output: edit callbacks, templates, mutable spans, then the engine.

import type { Audit, Missing } from '../engine/align/audit.js'
import { findRequired } from '../engine/align/audit-patterns.js'
import { auditSequence } from '../engine/align/audit-sequence.js'
import { UndecidedError } from '../engine/undecided.js'
import { findMatch, type Match } from '../engine/verdict.js'
import { compileGolden, type Golden } from '../language/compile.js'
import { CONFLICT, isConflictMarker } from '../language/golden-text.js'
import { matchesLineForLine } from '../language/quick-match.js'
import { hasTag } from '../language/scanner.js'
import { normalizeOutput, type Output } from '../normalize/output.js'
import { type Recording, recordAgain } from '../record/record-golden.js'
import { recordLine } from '../record/record-line.js'
import type { Judgement, Recorder } from '../record/recorder.js'
import { GoldenError, orRefusal } from '../support/errors.js'
import { placeIn } from '../support/origin.js'
import { applyCallbacks } from './callbacks.js'
import { differences } from './differences.js'
import { asList } from './options.js'
import type { Settings } from './settings.js'

export class Check implements Judgement {
  readonly pass: boolean
  readonly stored: readonly string[]
  readonly edited: readonly string[]
  readonly unmet: readonly Missing[] = []
  readonly #match: Match | undefined
  #golden: Golden | undefined
  #audit: Audit | undefined

  constructor(
    stored: readonly string[],
    readonly output: Output,
    readonly settings: Settings,
  ) {
    this.stored = stored
    this.edited = applyCallbacks(stored, 'edit', settings)

    // Most goldens pass line for line, and then nothing needs compiling.
    if (passesLineForLine(this.edited, output, settings)) {
      this.pass = true
      return
    }

    if (this.edited === stored) this.stored = this.edited = inOutputLayout(stored, settings)
    if (settings.using) this.unmet = findRequired(settings.using, output.lines).missing
    this.#match = this.#search()
    this.pass = this.#match !== undefined && this.unmet.length === 0 && this.endsRight
    if (!this.pass) this.#refuseCarriageReturns()
  }

  get captures(): Record<string, string> {
    return Object.fromEntries(this.pass ? (this.#match?.captures ?? []) : [])
  }

  /** The edited lines with their templates run and the mutable rules applied, ready for the engine. */
  get golden(): Golden {
    this.#golden ??= this.#compile()
    return this.#golden
  }

  get audit(): Audit {
    this.#audit ??= auditSequence(this.golden, this.output.lines, this.#match)
    return this.#audit
  }

  /** Whether golden and output agree on the final newline, where it counts. */
  get endsRight(): boolean {
    return !this.settings.exact || this.output.unended === (this.golden.noEol !== undefined)
  }

  get conflictLine(): number | undefined {
    return this.audit.missing.find(({ rule }) => isConflictMarker(rule.source))?.rule.line
  }

  /** What an update would write. Throws where there can be none. */
  recordAgain(): Recording {
    return recordAgain(this, recorderOf(this.output, this.settings))
  }

  explain(): string[] {
    return differences(this, this.output, this.settings)
  }

  #compile(): Golden {
    const { context, using } = this.settings
    try {
      const golden = compileGolden(this.edited, context)
      if (!using) return golden
      return {
        ...golden,
        optional: [...golden.optional, ...using.optional],
        refused: [...golden.refused, ...using.refused],
      }
    } catch (error) {
      this.#refuseCarriageReturns()
      if (error instanceof GoldenError && this.edited.length !== this.stored.length) {
        error.message += ' The line is counted after the edit callbacks.'
      }
      const marker = this.edited.findIndex(isConflictMarker)
      throw marker < 0
        ? error
        : new GoldenError(CONFLICT, placeIn(context.origin, marker + 1), { cause: error })
    }
  }

  #refuseCarriageReturns(): void {
    if (this.stored.length !== 1 || !this.stored[0]?.includes('\r')) return
    const cause = "the golden's lines end in CR alone, which is no line end. Save it with LF or CRLF."
    throw new GoldenError(cause, placeIn(this.settings.context.origin, 1))
  }

  #search(): Match | undefined {
    const { golden } = this
    try {
      return findMatch(golden, this.output.lines)
    } catch (error) {
      if (!(error instanceof UndecidedError)) throw error
      throw new GoldenError(error.message, placeIn(this.settings.context.origin, error.line))
    }
  }
}

/** What the `record` folder needs to write a golden for this output, and to check what it wrote. */
export function recorderOf(output: Output, settings: Settings): Recorder {
  const { context, exact, using, options } = settings
  return {
    output,
    context,
    exact,
    dropHead: options.dropHead ?? 0,
    dropTail: options.dropTail ?? 0,
    optional: using?.optional ?? [],
    hasEdits: asList(options.edit).length > 0,
    onStore: asList(options.onStore).length
      ? (lines) => applyCallbacks(lines, 'onStore', settings)
      : undefined,
    check: (lines) => new Check(lines, output, settings),
  }
}

function passesLineForLine(lines: readonly string[], output: Output, { using, context }: Settings): boolean {
  if (using || output.unended) return false
  // A bad tag is left for compiling to report, which knows more about its cause.
  return orRefusal(() => matchesLineForLine(lines, output.lines, context)) === true
}

/** Normalizes a golden without tags as the output was. It may be hand-written, or older than the option. */
function inOutputLayout(stored: readonly string[], settings: Settings): readonly string[] {
  const { normalize } = settings
  if (normalize !== 'json' && normalize !== 'yaml' && normalize !== 'whitespace') return stored
  if (stored.some(hasTag)) return stored
  const data = orRefusal(() => normalizeOutput(`${stored.join('\n')}\n`, settings))
  return 'lines' in data ? data.lines.map((line) => recordLine(line, [])) : stored
}
