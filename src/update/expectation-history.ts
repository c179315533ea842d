// What a test has done with one expectation, and so what it has left unchecked.
import { withoutColour } from '../normalize/output.js'
import { firstLine, GoldenError, messageOf, orRefusal } from '../support/errors.js'
import { quote } from '../support/safe-text.js'

export interface CapturedStream {
  /** All that the stream captured in this attempt, even what `read()` has consumed. Do not change it. */
  bytes(): Uint8Array
  /** How many of those bytes the test has read itself. */
  readLength(): number
  /** A failure message already shows this stream, so the failed test need not. */
  reported(): void
}

export class ExpectationHistory {
  matched = false
  /** The test has asked for the golden's path or content. */
  read = false
  /** How much the stream had captured at its last match. */
  checkedLength: number | undefined
  /** How many calls of `eventually` have not settled. */
  waiting = 0
  #thrown: string | undefined
  #lateModifier: string | undefined

  modified(method: string): void {
    if (this.matched) this.#lateModifier ??= method
  }

  /** Runs a check, or a step of one. */
  during<Result>(check: () => Result): Result {
    this.matched = true
    this.#thrown = this.#lateModifier = undefined
    try {
      return check()
    } catch (error) {
      this.#thrown = withoutColour(messageOf(error)).split('\n', 1)[0]
      throw error
    }
  }

  /** For a test that has passed. `passes` says whether the golden fits some captured bytes. */
  whatIsUnchecked(
    stream: CapturedStream | undefined,
    passes: (bytes: Uint8Array) => boolean,
  ): string | undefined {
    if (this.waiting > 0)
      throw new GoldenError('eventually() was still waiting when the test ended. Await it.')
    if (this.#thrown !== undefined) {
      return `the check failed, but something caught its error: ${quote(this.#thrown)}. Call match() outside the code under test.`
    }
    if (!this.matched)
      return this.read ? undefined : 'it is never matched, so nothing is checked. Call match(text) on it.'
    if (this.#lateModifier) {
      return `${this.#lateModifier}() came after the last match(), so it did nothing. Call it before.`
    }
    const line = stream && this.#firstUncheckedLine(stream, passes)
    if (line === undefined) return undefined
    return this.checkedLength === undefined
      ? `it was matched against another text, so the captured output is unchecked: ${quote(line)}. Give that text a golden(name) of its own.`
      : `output after the last match() is unchecked: ${quote(line)}. Leave match() out, and the end of the test checks it all.`
  }

  #firstUncheckedLine(stream: CapturedStream, passes: (bytes: Uint8Array) => boolean): string | undefined {
    const bytes = orRefusal(() => stream.bytes())
    if (bytes instanceof GoldenError) return firstLine(bytes.message)
    const from = Math.max(this.checkedLength ?? 0, stream.readLength())
    const rest = Buffer.from(bytes.subarray(from, from + 100_000)).toString()
    const line = /^.*\S.*$/m.exec(rest.replace(/\x1b\[[\d;:?]*[A-Za-z]/g, ''))?.[0]
    return line === undefined || passes(bytes) ? undefined : line
  }
}
