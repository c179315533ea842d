// `diff --tool`: hands the two sides of each result to a program of the user's.

import { basename, join } from 'node:path'
import fs from 'fs-extra'
import { stateOf } from '../housekeeping/pending-results.js'
import { bytesOf } from '../store/change.js'
import { type Pending, pendingPath } from '../store/pending.js'
import { isWholeFile, Stores, shownName } from '../store/stores.js'
import { GoldenError, messageOf } from '../support/errors.js'
import { loadCrossSpawn } from '../support/lazy-imports.js'
import { safeLine } from '../support/safe-text.js'
import { EXIT } from './command.js'

/** The program's own exit code does not count, as most exit with 1 when two files differ. */
export function openInTool(command: string, all: readonly Pending[]): number {
  const [program = '', ...args] = wordsOf(command)
  const stores = new Stores()
  for (const pending of all) {
    const { address } = pending
    const found = stateOf(pending, stores)
    console.log(`${shownName(address)} (${found.state})${'why' in found ? `: ${found.why}` : ''}`)
    if ('why' in found) continue
    // They are copies, and last as long as the result, since a program with a window may return before it reads them.
    const directory = pendingPath(address, 'sides')
    // Vitest must not take a copy for a test file.
    const name = isWholeFile(address)
      ? basename(address.file).replace(/\.(?:test|spec)(?=\.)/g, '')
      : 'snapshot.txt'
    const paths = [found.change.before, found.change.after].map((content, at) => {
      const path = join(directory, at === 0 ? 'stored' : 'new', name)
      fs.outputFileSync(path, bytesOf(content ?? ''))
      return path
    })
    const { error } = loadCrossSpawn().sync(program, [...args, ...paths], { stdio: 'inherit' })
    if (!error) continue
    fs.removeSync(directory)
    const cause = (error as NodeJS.ErrnoException).code === 'ENOENT' ? 'it was not found' : messageOf(error)
    throw new GoldenError(
      `cannot start "${safeLine(program)}": ${cause}. Give --tool a program, as in --tool "code --wait --diff".`,
    )
  }
  return EXIT.ok
}

/** No shell runs the command. It is split at spaces outside quotes, unless all of it is a file's path. */
function wordsOf(command: string): string[] {
  if (command.trim() === '')
    throw new GoldenError('--tool takes a program, as in --tool "code --wait --diff".')
  if (fs.statSync(command, { throwIfNoEntry: false })?.isFile()) return [command]
  return (command.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? []).map((word) =>
    word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2'),
  )
}
