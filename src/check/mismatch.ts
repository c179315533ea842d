import { joinGolden } from '../language/golden-text.js'
import { type Loosening, loosen } from '../record/loosen.js'
import type { Recording } from '../record/record-golden.js'
import { type GoldenError, orRefusal } from '../support/errors.js'
import type { Check } from './check.js'

/** With more changes than this, no single span is the answer. */
const MAX_LOOSENED = 50
const MAX_NAMED = 5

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
        ? loosen(joinGolden(this.check.stored), recording.content).loosened
        : []
    return this.#loosened
  }

  get report(): string {
    const { settings, stored, edited } = this.check
    const golden = `${settings.context.file ?? 'the golden'}${stored === edited ? '' : ' (shown after edit)'}`
    const hints = this.loosened
      .slice(0, MAX_NAMED)
      .map(
        ({ line, tags }) => `If that may vary, loosen line ${line}: ${tags.join(' and ')} would match both.`,
      )
    return [
      `The output does not match ${golden}`,
      '',
      ...this.check.explain(),
      ...(hints.length > 0 ? ['', ...hints] : []),
    ].join('\n')
  }
}
