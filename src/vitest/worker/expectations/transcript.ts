import { excerpt } from '../../../capture/excerpt.js'
import { asPrinted } from '../../../check/actual.js'
import { settingsOf } from '../../../check/settings.js'
import { CommandLog } from '../../../commands/command-log.js'
import type { RunOptions, RunResult } from '../../../commands/command-options.js'
import type { TreeOptions } from '../../../commands/read-tree.js'
import type { RunningCommand } from '../../../commands/running-command.js'
import type { StartedCommand } from '../../../commands/started-command.js'
import { DEFAULT_MAX_BYTES } from '../../../store/files.js'
import { GoldenError, orRefusal, orUndefined, withoutFrames } from '../../../support/errors.js'
import { toJson } from '../../../support/real-json.js'
import { now } from '../../../support/real-node.js'
import { safeLine } from '../../../support/safe-text.js'
import { isPlainObject } from '../../../support/user-values.js'
import { whenAwaited } from '../../../support/when-awaited.js'
import { checkSoFar } from '../../../update/check-so-far.js'
import type { OutputSource } from '../../../update/request.js'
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
    attempt.parts.set(log, { report: () => this.#describeCommands(reported), stop: () => log.stop() })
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

  /** Stops the started commands, and throws if the transcript cannot be whole. */
  override async finish(): Promise<void> {
    const started = this.#log.started
    const waits = started.flatMap(({ unawaited, waiting }) => [...unawaited, ...waiting])
    const failure = waits.find((wait) => wait.failure)?.failure
    if (failure) throw failure
    const stillRun = this.#log.running.filter(
      (command) => !started.some((handle) => handle.command === command),
    )
    const [call] = [
      ...this.#unawaited,
      ...started.flatMap(({ waiting }) => [...waiting]),
      ...stillRun.map(({ plan }) => ({ call: `$ ${plan.line}` })),
    ]
    if (call) {
      const message = `The test ended without waiting for ${call.call}, so the transcript is not whole. Await each call that gives a promise.${call.call.startsWith('waitFor') ? ' To wait for one of two texts, use one RegExp.' : ''}`
      throw withoutFrames(new GoldenError(message))
    }
    for (const { command } of started.filter(({ isWaitedFor }) => !isWaitedFor))
      warnIn(
        this.#attempt,
        `the test never waited for $ ${command.plan.line}, so how far it got is chance. Await its waitFor(), stop() or exited.`,
      )
    for (const { command } of started.filter(({ hadEndedBeforeStop }) => hadEndedBeforeStop))
      if (!(command.outcome instanceof GoldenError) && command.outcome?.exitCode === 0)
        warnIn(
          this.#attempt,
          `a command had ended by itself before stop(), and its golden cannot show that: $ ${command.plan.line}. If it should end, await the promise exited in place of stop().`,
        )
    await Promise.all(
      started.flatMap((handle) => (handle.hasToldFailure && !handle.command.isRunning ? [] : handle.stop())),
    )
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

  /** For a failure. Each command's output is shown once, so not if an error or a diff has it already. */
  #describeCommands(hasDiff: boolean): string[] {
    const plain = { exact: false, ansi: 'strip', normalize: undefined } as const
    const { running } = this.#log
    const text = hasDiff ? '' : this.#log.text(plain, running)
    const golden = `${orUndefined(() => this.stored) ?? ''}\n`.replaceAll('\r\n', '\n')
    const endedOtherwise = this.#log.hidden(plain).filter(({ text: own }) => !golden.includes(`${own}\n`))
    const errors = this.#attempt.task.result?.errors ?? []
    const shown = (title: string, command: RunningCommand): string => {
      const excerpts = command
        .excerpts()
        .filter((one) => !errors.some(({ message }) => message.includes(one)))
      return [`${title} $ ${command.plan.line}`, ...excerpts].join('\n')
    }
    return [
      ...(text ? [`Transcript:\n${excerpt(Buffer.from(text))}`] : []),
      ...endedOtherwise.map(({ command }) => shown('The output of', command)),
      ...running.map((command) => shown('Still running, and killed:', command)),
    ]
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
