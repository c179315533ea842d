import { asPrinted } from '../../../check/actual.js'
import { settingsOf } from '../../../check/settings.js'
import { CommandLog } from '../../../commands/command-log.js'
import type { RunOptions, RunResult } from '../../../commands/command-options.js'
import type { TreeOptions } from '../../../commands/read-tree.js'
import type { StartedCommand } from '../../../commands/started-command.js'
import { describeCommands, finishCommands } from '../../../commands/test-end.js'
import { DEFAULT_MAX_BYTES } from '../../../store/files.js'
import { GoldenError, orRefusal, orUndefined } from '../../../support/errors.js'
import { toJson } from '../../../support/real-json.js'
import { now } from '../../../support/real-node.js'
import { safeLine } from '../../../support/safe-text.js'
import { isPlainObject } from '../../../support/user-values.js'
import { whenAwaited } from '../../../support/when-awaited.js'
import { checkSoFar } from '../../../update/check-so-far.js'
import type { OutputSource } from '../../../update/request.js'
import { fileRunSoFar } from '../../internals/file-start.js'
import { rootDir } from '../../internals/worker-state.js'
import { type Attempt, refuseLeftover } from '../attempts/attempt.js'
import { warnIn } from '../attempts/warnings.js'
import type { Expectation } from './expectation.js'
import { GoldenExpectation } from './golden-expectation.js'
import { type Asked, requestFor } from './request.js'

/** Commands and directory trees in one golden, `<test>.transcript`, which is checked when the test ends. */
export interface Transcript extends Expectation {
  /**
   * Runs a command, with no shell. Its output and a non-zero exit are recorded, not thrown.
   * @example await transcript.run('git', ['init', 'repo'])
   */
  run(command: string, args?: readonly string[], options?: RunOptions): Promise<RunResult>
  /**
   * Starts a command, and lets the test go on beside it. Its section stands here, and holds all that it prints.
   * @example const server = transcript.start('vite', ['preview'])
   */
  start(command: string, args?: readonly string[], options?: RunOptions): StartedCommand
  /**
   * Appends a line of the test's own.
   * @example transcript.note(`GET / ${response.status}`)
   */
  note(text: string): void
  /**
   * Appends a file or a directory of `tmpDir`, or all of it.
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
    // A wait ends shortly before the test's time does, so that the failure is the one that names it.
    const deadline = now() + (0.9 * attempt.task.timeout || Number.POSITIVE_INFINITY)
    const log = new CommandLog(tmpDir, rootDir(), {
      defaultTimeout: () => Math.max(100, Math.round(deadline - now())),
      isStyled: () => this.currentOptions.ansi === 'styled',
    })
    let reported = false
    const bytes = (): Buffer =>
      Buffer.from(log.text(settingsOf(this.currentOptions, {}, { during: fileRunSoFar })))
    super(attempt, 'transcript', {
      bytes,
      readLength: () => 0,
      reported: () => {
        reported = true
      },
    })
    this.#attempt = attempt
    this.#log = log
    const report = (): string[] =>
      describeCommands(log, {
        hasDiff: reported,
        golden: String(orUndefined(() => this.stored) ?? ''),
        errors: (attempt.task.result?.errors ?? []).map(({ message }) => message),
      })
    attempt.parts.set(log, { report, stop: () => log.stop() })
  }

  run(command: string, args: readonly string[] = [], options: RunOptions = {}): Promise<RunResult> {
    const { maxBytes = DEFAULT_MAX_BYTES } = this.currentOptions
    return this.#tracked(`run(${safeLine(toJson(command) ?? '')})`, () =>
      this.#log.run(command, args, options, maxBytes),
    )
  }

  start(command: string, args: readonly string[] = [], options: RunOptions = {}): StartedCommand {
    this.#use('start()')
    return this.#log.start(command, args, options, this.currentOptions.maxBytes ?? DEFAULT_MAX_BYTES)
  }

  note(text: string): void {
    this.#use('note()')
    this.#log.note(text)
  }

  tree(dir = '.', options: TreeOptions = {}): Promise<void> {
    const { maxBytes } = this.currentOptions
    return this.#tracked('tree()', async () =>
      this.#log.tree(dir, isPlainObject(options) ? { maxBytes, ...options } : options),
    )
  }

  override finish(): Promise<void> {
    return finishCommands(this.#log, this.#unawaited, (warning) => warnIn(this.#attempt, warning))
  }

  /**
   * A test may match after each command. Each time the golden is checked as far as the commands have come, and what
   * is left of it is checked, or recorded, when the test ends.
   */
  protected override matchSoFar(bytes: Uint8Array): Record<string, string> | undefined {
    return checkSoFar(requestFor(this.ask(asPrinted(bytes), 'err')))
  }

  override matchIfUnmatched(caller: () => void): void {
    // Where every call was refused, and the test expected that, there is nothing to record.
    const empty = this.#log.text({ exact: true, ansi: 'keep', normalize: undefined }) === ''
    if (!empty || this.stored !== undefined) super.matchIfUnmatched(caller)
    else if (this.#used) this.excuse()
  }

  /** Each command's output has been normalised by itself, and the whole must not be again. */
  protected override ask(actual: unknown, source: OutputSource): Asked {
    const request = super.ask(actual, source)
    const { ansi, normalize, using } = request.options
    const options = {
      ...request.options,
      ansi: ansi === 'keep' || !ansi ? ansi : 'strip',
      normalize: normalize || using ? String : undefined,
    } as const
    return { ...request, options, transcript: { homeDir: this.#log.home } }
  }

  #use(call: string): void {
    refuseLeftover(this.#attempt)
    if (this.#attempt.ended)
      throw new GoldenError(`${call} came after its test had ended. Await the work that calls it.`)
    this.#used = true
  }

  #tracked<Result>(call: string, start: () => Promise<Result>): Promise<Result> {
    const refusal = orRefusal(() => this.#use(call))
    if (refusal) return Promise.reject(refusal)
    const entry = { call }
    this.#unawaited.add(entry)
    return whenAwaited(start(), () => this.#unawaited.delete(entry))
  }
}
