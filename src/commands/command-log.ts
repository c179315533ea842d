// The commands and trees of one transcript, in the order in which they were started.

import { resolve } from 'node:path'
import { TEXT, validate } from '../check/options.js'
import { commandSection, fileHeader, noteSection } from '../language/transcript.js'
import { type Normalization, plainText } from '../normalize/output.js'
import { isInside, portableRelative } from '../store/files.js'
import { createTempDirectory, removeTempDirectory } from '../store/temp-directory.js'
import { GoldenError, orUndefined } from '../support/errors.js'
import { statSync } from '../support/real-fs.js'
import { uniqueName } from '../support/real-node.js'
import { quote } from '../support/safe-text.js'
import { describeValue } from '../support/user-values.js'
import { CommandHandle, type HandleSettings } from './command-handle.js'
import { RUN_OPTIONS, type RunOptions, type RunResult } from './command-options.js'
import { commandLine, commandText } from './command-text.js'
import { type Environment, environmentOf } from './environment.js'
import { findCommand } from './find-command.js'
import { endProcessesWith } from './process/process-tree.js'
import { type TreeOptions, treeText } from './read-tree.js'
import { RunningCommand } from './running-command.js'

/** Leftover processes are found by the HOME that we gave them. A command with another HOME gets this variable. */
const MARK = 'VITEST_GOLDEN_TEST'

interface Section {
  /** Undefined for a command that has failed, and for that of `run` while it runs. */
  text(settings: Normalization): string | undefined
  readonly handle?: CommandHandle
  /** The command is one of `start`. */
  readonly isStarted?: boolean
  readonly hidesOutput?: boolean
}

export class CommandLog {
  readonly #sections: Section[] = []
  #home: string | undefined
  readonly #id = uniqueName()
  /** Each `NAME=value` that was given to a command to tell its processes from all others. */
  readonly #marks = new Set<string>()

  constructor(
    private readonly tmpDir: string,
    private readonly root: string,
    private readonly settings: HandleSettings,
  ) {}

  /** The commands' own home directory, once one has needed it. */
  get home(): string | undefined {
    return this.#home
  }

  get running(): RunningCommand[] {
    return this.#sections.flatMap(({ handle }) => (handle?.command.isRunning ? handle.command : []))
  }

  /** The commands of `start`. */
  get started(): CommandHandle[] {
    return this.#sections.flatMap(({ handle, isStarted }) => (handle && isStarted ? handle : []))
  }

  /** The commands under `output: false` that have ended, each with its section. */
  hidden(settings: Normalization): { command: RunningCommand; text: string }[] {
    return this.#sections.flatMap(({ handle, hidesOutput, text }) =>
      handle && hidesOutput && !handle.command.isRunning
        ? { command: handle.command, text: text(settings) ?? '' }
        : [],
    )
  }

  async run(
    command: string,
    args: readonly string[],
    options: RunOptions,
    maxBytes: number,
  ): Promise<RunResult> {
    return this.start(command, args, options, maxBytes, 'run').exited
  }

  /** `run` differs only in its stdin, which is closed, and in its line of the transcript, which has no `&`. */
  start(
    command: string,
    args: readonly string[],
    options: RunOptions,
    maxBytes: number,
    call: 'run' | 'start' = 'start',
  ): CommandHandle {
    if (!TEXT.accepts(command) || !Array.isArray(args) || !args.every((word) => typeof word === 'string')) {
      throw new GoldenError(
        `${call}() takes a command and a list of strings, as in ${call}('git', ['status']), but got ${describeValue([command, args])}.`,
      )
    }
    const { input, streams, tty, output, timeout } = validate(options, RUN_OPTIONS, `${call}()`)
    const isStarted = call === 'start'
    const line = commandLine(command, args, [this.tmpDir, this.root]) + (isStarted ? ' &' : '')
    const cwd = resolve(this.tmpDir, options.cwd ?? '.')
    if (!orUndefined(() => statSync(cwd))?.isDirectory())
      throw new GoldenError(`$ ${line}: its cwd ${quote(cwd)} is no directory. Make it first.`)
    const { env, mark } = this.#environmentFor(options)
    const found = findCommand(command, args, this.root, cwd, env)
    if (typeof found === 'string') throw new GoldenError(`$ ${line}: ${found}`)
    const { columns = 80, rows = 24 } = typeof tty === 'object' ? tty : {}
    const running = new RunningCommand({
      ...found,
      cwd,
      env,
      mark,
      line,
      hasInput: isStarted || input !== undefined,
      merged: streams === 'merged',
      size: tty ? { columns, rows } : undefined,
      timeout,
      maxBytes,
    })
    const handle = new CommandHandle(running, input, this.settings)
    const text = (settings: Normalization): string | undefined => {
      const { outcome } = running
      if (outcome instanceof GoldenError || (!outcome && !isStarted)) return undefined
      const ending = outcome ?? { exitCode: 0, signal: null }
      if (output === false) return commandSection(line, '', '', ending)
      const [stdout, stderr] = running.shown(settings.ansi === 'styled')
      return commandText(line, { stdout, stderr, ...ending }, tty ? { ...settings, ansi: 'keep' } : settings)
    }
    this.#sections.push({ text, handle, isStarted, hidesOutput: output === false })
    return handle
  }

  #environmentFor({ env: own = {}, inheritEnv, tty }: RunOptions): { env: Environment; mark: string } {
    if (!inheritEnv) this.#home ??= createTempDirectory()
    const hasOwnHome = !inheritEnv && !('HOME' in own)
    const mark = hasOwnHome ? `HOME=${this.#home}` : `${MARK}=${this.#id}`
    this.#marks.add(mark)
    // A program asks a terminal for its size, unless these variables say otherwise.
    const terminal = tty && { TERM: 'xterm-256color', COLUMNS: undefined, LINES: undefined }
    const env = environmentOf(this.root, inheritEnv ? undefined : this.#home, {
      ...terminal,
      ...own,
      ...(!hasOwnHome && { [MARK]: this.#id }),
    })
    return { env, mark }
  }

  note(text: string): void {
    if (typeof text !== 'string')
      throw new GoldenError(`note() takes a text, but got ${describeValue(text)}.`)
    this.#sections.push({ text: (settings) => noteSection(plainText(text, settings)) })
  }

  tree(dir: string, options: TreeOptions): void {
    if (!TEXT.accepts(dir)) throw new GoldenError(`tree() takes a path, but got ${describeValue(dir)}.`)
    const path = resolve(this.tmpDir, dir)
    const name = isInside(this.tmpDir, path) ? portableRelative(this.tmpDir, path) : path
    const text =
      treeText(path, path === resolve(this.tmpDir) ? '' : name, options, 'tree()') || fileHeader('./')
    this.#sections.push({ text: () => text })
  }

  text(settings: Normalization, leaveOut: readonly RunningCommand[] = []): string {
    return this.#sections
      .filter(({ handle }) => !handle || !leaveOut.includes(handle.command))
      .flatMap(({ text }) => text(settings) ?? [])
      .join('\n')
  }

  /** Ends every process that is left. */
  async stop(): Promise<void> {
    const gone = this.#sections.map(({ handle }) => handle?.command.dispose())
    if (this.#marks.size > 0) endProcessesWith([...this.#marks])
    await Promise.all(gone)
    if (this.#home !== undefined) removeTempDirectory(this.#home)
  }
}
