// The commands and trees of one transcript, in the order in which they were started.

import { resolve } from 'node:path'
import { BOOLEAN, oneOf, TEXT, type Validators, validate, wholeNumber } from '../check/options.js'
import { fileHeader } from '../language/transcript.js'
import type { Normalization } from '../normalize/output.js'
import { isInside, portableRelative } from '../store/files.js'
import { createTempDirectory, removeTempDirectory } from '../store/temp-directory.js'
import { GoldenError } from '../support/errors.js'
import { uniqueName } from '../support/real-node.js'
import { describeValue, isPlainObject } from '../support/user-values.js'
import { commandLine, commandText } from './command-text.js'
import { type Environment, environmentOf } from './environment.js'
import { endProcessesWith } from './process-tree.js'
import { type TreeOptions, treeText } from './read-tree.js'
import { RunningCommand } from './run-command.js'

export interface RunOptions {
  /** From `tmpDir`, which is the default. */
  cwd?: string | undefined
  /** Added to a clean environment. `undefined` removes a variable. */
  env?: Environment | undefined
  /** Starts from the real environment instead. */
  inheritEnv?: boolean | undefined
  /** By default stdin is closed. */
  input?: string | Uint8Array | undefined
  /** With `'merged'`, stdout and stderr share one descriptor, so their order is kept. */
  streams?: 'apart' | 'merged' | undefined
  /** In milliseconds. By default the test's. */
  timeout?: number | undefined
}

export interface RunResult {
  readonly stdout: string
  readonly stderr: string
  /** Null if a signal ended the command. */
  readonly exitCode: number | null
}

const RUN_OPTIONS: Validators<RunOptions> = {
  cwd: TEXT,
  env: {
    expects: 'an object of texts',
    accepts: (value) =>
      value === process.env ||
      (isPlainObject(value) &&
        Object.values(value).every((one) => one === undefined || typeof one === 'string')),
  },
  inheritEnv: BOOLEAN,
  input: {
    expects: 'a string or bytes',
    accepts: (value) => typeof value === 'string' || ArrayBuffer.isView(value),
  },
  streams: oneOf('apart', 'merged'),
  timeout: wholeNumber(1),
}

/** Leftover processes are found by the HOME that we gave them. A command with another HOME gets this variable. */
const MARK = 'VITEST_GOLDEN_TEST'

export class CommandLog {
  /** A command's section has no text while it runs, nor if it timed out or could not start. */
  readonly #sections: { text?: (settings: Normalization) => string }[] = []
  readonly #commands: RunningCommand[] = []
  #home: string | undefined
  readonly #id = uniqueName()
  /** Each `NAME=value` that was given to a command to tell its processes from all others. */
  readonly #marks = new Set<string>()

  constructor(
    private readonly tmpDir: string,
    private readonly root: string,
  ) {}

  /** The commands' own home directory, once one has needed it. */
  get home(): string | undefined {
    return this.#home
  }

  get running(): RunningCommand[] {
    return this.#commands.filter(({ running }) => running)
  }

  async run(
    command: string,
    args: readonly string[],
    options: RunOptions,
    maxBytes: number,
  ): Promise<RunResult> {
    if (!TEXT.accepts(command) || !Array.isArray(args) || !args.every((word) => typeof word === 'string')) {
      throw new GoldenError(
        `run() takes a command and a list of strings, as in run('git', ['status']), but got ${describeValue([command, args])}.`,
      )
    }
    validate(options, RUN_OPTIONS, 'run()')
    const { cwd = '.', env = {}, inheritEnv, input, streams, timeout } = options
    if (!inheritEnv) this.#home ??= createTempDirectory()
    const line = commandLine(command, args, [this.tmpDir, this.root])
    const hasOwnHome = !inheritEnv && !('HOME' in env)
    const mark = hasOwnHome ? `HOME=${this.#home}` : `${MARK}=${this.#id}`
    this.#marks.add(mark)
    const started = new RunningCommand({
      command,
      args,
      line,
      cwd: resolve(this.tmpDir, cwd),
      env: environmentOf(
        this.root,
        inheritEnv ? undefined : this.#home,
        hasOwnHome ? env : { ...env, [MARK]: this.#id },
      ),
      mark,
      input,
      merged: streams === 'merged',
      timeout,
      maxBytes,
    })
    this.#commands.push(started)
    const section: { text?: (settings: Normalization) => string } = {}
    this.#sections.push(section)
    const finished = await started.finished
    section.text = (settings) => commandText(line, finished, settings)
    return {
      stdout: finished.stdout.toString(),
      stderr: finished.stderr.toString(),
      exitCode: finished.exitCode,
    }
  }

  tree(dir: string, options: TreeOptions): void {
    if (!TEXT.accepts(dir))
      throw new GoldenError(`tree() takes a directory's path, but got ${describeValue(dir)}.`)
    const path = resolve(this.tmpDir, dir)
    const shown =
      path === resolve(this.tmpDir)
        ? ''
        : `${isInside(this.tmpDir, path) ? portableRelative(this.tmpDir, path) : path}/`
    const text = treeText(path, shown, options, 'tree()') || fileHeader('./')
    this.#sections.push({ text: () => text })
  }

  text(settings: Normalization): string {
    return this.#sections.flatMap(({ text }) => text?.(settings) ?? []).join('\n')
  }

  /** Ends every process that is left. */
  stop(): void {
    for (const command of this.#commands) command.stop()
    if (this.#marks.size > 0) endProcessesWith([...this.#marks])
    if (this.#home !== undefined) removeTempDirectory(this.#home)
  }
}
