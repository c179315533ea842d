import { parseArgs } from 'node:util'
import { NORMALIZER_NAMES } from '../normalize/normalizers.js'
import { GoldenError, messageOf } from '../support/errors.js'
import { safeLine } from '../support/safe-text.js'
import { accept } from './accept.js'
import { changes } from './changes.js'
import { check } from './check.js'
import { type Command, EXIT } from './command.js'
import { diff } from './diff.js'
import { learn } from './learn/command.js'
import { reject, status } from './pending.js'
import { review } from './review.js'
import { RUN_COMMAND, serveRun } from './runner.js'

const USAGE = `Usage: vitest-golden <command>

  learn [filter...] [--runs 3]   Run tests several times, and write goldens with tags for what varies.
                                 Vitest's filters and flags pass through.
  status [path...] [--json]      List the pending results that failing tests have left.
  changes [path...] [--json]     List the distinct changes in them, the rarest first.
    --run [filter...]              Run the tests first. Vitest's filters and flags pass through.
    --since commit                 List what differs between that commit and the working tree instead.
  diff [path...]                 Show what accepting them would change.
    --tool command                 Open the stored and the new file in that program.
  review [path...] [--run]       Go through them: accept, approve everywhere, reject, skip or loosen.
  accept [path...] [--loosen]    Write them to their goldens.
    --change id                    Only those whose changes are all named. Repeatable.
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

const COMMANDS: Readonly<Record<string, Command>> = { status, changes, diff, review, accept, reject, check }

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
  const { options, run, runsTests } = command
  if (runsTests && args.includes('--run')) {
    const isOwn = (word: string): boolean =>
      Object.keys(options ?? {}).some((flag) => word.split('=')[0] === `--${flag}`)
    const flags = Object.fromEntries(args.filter(isOwn).map((word) => [word.slice(2).split('=')[0], true]))
    return run(
      args.filter((word) => !isOwn(word)),
      flags,
    )
  }
  let parsed: ReturnType<typeof parseArgs>
  try {
    parsed = parseArgs({ args, options, allowPositionals: true })
  } catch (error) {
    throw new GoldenError(`${messageOf(error)}\n\n${USAGE}`)
  }
  return run(parsed.positionals, parsed.values)
}
