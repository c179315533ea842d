import { parseArgs } from 'node:util'
import { NORMALIZER_NAMES } from '../normalize/normalizers.js'
import { GoldenError, messageOf } from '../support/errors.js'
import { safeLine } from '../support/safe-text.js'
import { accept } from './accept.js'
import { check } from './check.js'
import { type Command, EXIT } from './command.js'
import { diff } from './diff.js'
import { learn } from './learn/command.js'
import { RUN_COMMAND, serveRun } from './learn/runs.js'
import { reject, status } from './pending.js'
import { review } from './review.js'

const USAGE = `Usage: vitest-golden <command>

  learn [filter...] [--runs 3]   Run tests several times, and write goldens with tags for what varies.
                                 Vitest's filters and flags pass through.
  status [path...] [--json]      List the pending results that failing tests have left.
  diff [path...]                 Show what accepting them would change.
  review [path...]               Go through them: accept, reject, skip or loosen.
  accept [path...] [--loosen]    Write them to their goldens.
  reject [path...]               Discard them.
  check <golden> [output file]   Check a file, or standard input, against a golden.
    -u, --update                   Record or merge instead of failing.
    --var name=value               A template variable. Repeatable.
    --mutable span|/regex/         A mutable rule. Repeatable.
    --normalize ${NORMALIZER_NAMES.join('|')}
    --ansi strip|keep|screen|styled
    --stacks keep|strip
    --report diff|full
    --max-bytes number
    --exact, --strict, --ascii

A path is a golden, a snapshot, a test file, a directory, or a part of the name of one.
Exit codes: 0 done or matched, 1 mismatch, refused or not learnt, 2 bad input.`

const COMMANDS: Readonly<Record<string, Command>> = { status, diff, review, accept, reject, check }

/** Returns the exit code. */
export function runCommand(words: string[]): Promise<number> {
  return dispatch(words).catch((error: unknown) => {
    // A crash must not exit with 1, which means a mismatch.
    console.error(error instanceof GoldenError ? `vitest-golden: ${error.message}` : error)
    return EXIT.badInput
  })
}

async function dispatch([name, ...args]: string[]): Promise<number> {
  if (name === 'help' || [name, ...args].some((word) => word === '--help' || word === '-h')) {
    console.log(USAGE)
    return EXIT.ok
  }
  if (name === 'learn') return learn(args)
  if (name === RUN_COMMAND && process.send) return serveRun()
  const command = name !== undefined && Object.hasOwn(COMMANDS, name) ? COMMANDS[name] : undefined
  if (!command)
    throw new GoldenError(
      `${name === undefined ? 'name a command' : `unknown command "${safeLine(name)}"`}.\n\n${USAGE}`,
    )
  const { options, run } = command
  let parsed: ReturnType<typeof parseArgs>
  try {
    parsed = parseArgs({ args, options, allowPositionals: true })
  } catch (error) {
    throw new GoldenError(`${messageOf(error)}\n\n${USAGE}`)
  }
  return run(parsed.positionals, parsed.values)
}
