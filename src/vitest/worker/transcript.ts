import { excerpt } from '../../capture/excerpt.js'
import { settingsOf } from '../../check/settings.js'
import { CommandLog, type RunOptions, type RunResult } from '../../commands/command-log.js'
import type { TreeOptions } from '../../commands/read-tree.js'
import { DEFAULT_MAX_BYTES } from '../../store/files.js'
import { GoldenError, withoutFrames } from '../../support/errors.js'
import { safeLine } from '../../support/safe-text.js'
import { isPlainObject } from '../../support/user-values.js'
import { rootDir } from '../internals/worker-state.js'
import { type Attempt, refuseLeftover } from './attempt.js'
import type { Expectation } from './expectation.js'
import { GoldenExpectation } from './golden-expectation.js'
import type { CheckRequest } from './request.js'

/** Commands and directory trees in one golden, `<test>.transcript`, which is checked when the test ends. */
export interface Transcript extends Expectation {
  /**
   * Runs a command, with no shell. Its output and a non-zero exit are recorded, not thrown.
   * @example await transcript.run('git', ['init', 'repo'])
   */
  run(command: string, args?: readonly string[], options?: RunOptions): Promise<RunResult>
  /**
   * Appends a directory of `tmpDir`, or all of it.
   * @example await transcript.tree('dist', { contents: '*.json' })
   */
  tree(dir?: string, options?: TreeOptions): Promise<void>
}

export class TranscriptExpectation extends GoldenExpectation implements Transcript {
  readonly #attempt: Attempt
  readonly #log: CommandLog
  /** The calls whose promises nothing has waited for. */
  readonly #unawaited = new Set<{ readonly call: string }>()
  #used = false

  constructor(attempt: Attempt, tmpDir: string) {
    const log = new CommandLog(tmpDir, rootDir())
    let reported = false
    const bytes = (): Buffer => Buffer.from(log.text(settingsOf(this.currentOptions)))
    super(attempt, 'transcript', {
      bytes,
      readLength: () => 0,
      reported: () => {
        reported = true
      },
    })
    this.#attempt = attempt
    this.#log = log
    const report = (): string[] => {
      const text = reported ? '' : log.text({ exact: false, ansi: 'strip', normalize: undefined })
      return [
        ...(text ? [`Transcript:\n${excerpt(Buffer.from(text))}`] : []),
        ...log.running.map((command) => `Still running, and killed: ${command.describe()}`),
      ]
    }
    attempt.parts.set(log, { report, stop: () => log.stop() })
  }

  run(command: string, args: readonly string[] = [], options: RunOptions = {}): Promise<RunResult> {
    const { maxBytes = DEFAULT_MAX_BYTES } = this.currentOptions
    return this.#tracked(`run(${safeLine(JSON.stringify(command) ?? '')})`, () =>
      this.#log.run(command, args, options, maxBytes),
    )
  }

  tree(dir = '.', options: TreeOptions = {}): Promise<void> {
    const { maxBytes } = this.currentOptions
    return this.#tracked('tree()', async () =>
      this.#log.tree(dir, isPlainObject(options) ? { maxBytes, ...options } : options),
    )
  }

  override matchIfUnmatched(caller: () => void): void {
    const [{ call } = { call: this.#log.running[0]?.describe().split('\n')[0] }] = this.#unawaited
    if (call) {
      const error = new GoldenError(
        `The test ended without waiting for ${call}, so the transcript is not whole. Await each run() and tree().`,
      )
      throw withoutFrames(error)
    }
    // Where every call was refused, and the test expected that, there is nothing to record.
    const empty = this.#log.text({ exact: true, ansi: 'keep', normalize: undefined }) === ''
    if (!empty || this.storedBytes) super.matchIfUnmatched(caller)
    else if (this.#used) this.excuse()
  }

  /** Each command's output has been normalised by itself, and the whole must not be again. */
  protected override request(actual: unknown, source: CheckRequest['source']): CheckRequest {
    const request = super.request(actual, source)
    const { ansi, normalize, using } = request.options
    const options = {
      ...request.options,
      ansi: ansi === 'keep' || !ansi ? ansi : 'strip',
      normalize: normalize || using ? String : undefined,
    } as const
    return { ...request, options, transcript: { homeDir: this.#log.home } }
  }

  #tracked<Result>(call: string, start: () => Promise<Result>): Promise<Result> {
    refuseLeftover(this.#attempt)
    if (this.#attempt.ended)
      return Promise.reject(
        new GoldenError(`${call} came after its test had ended. Await the work that calls it.`),
      )
    this.#used = true
    const entry = { call }
    this.#unawaited.add(entry)
    const promise = start()
    // If nothing waits for it, the test's end says so.
    promise.catch(() => {})
    const then: Promise<Result>['then'] = (...handlers) => {
      this.#unawaited.delete(entry)
      return Promise.prototype.then.apply(promise, handlers) as never
    }
    // `await` calls the `then` of a promise only if its constructor is not Promise.
    // biome-ignore lint/suspicious/noThenProperty: this is a promise, and is meant to be awaited.
    return Object.defineProperties(promise, { constructor: { value: Object }, then: { value: then } })
  }
}
