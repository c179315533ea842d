import { format } from 'node:util'
import { vi } from 'vitest'
import { runCommand } from '../../src/cli/commands.js'

/** What `work` prints when it runs from `directory`. It is given the list of what has been printed so far. */
export async function shownBy(directory, work) {
  const shown = []
  const print = (...values) => shown.push(format(...values))
  const spies = ['log', 'error'].map((method) => vi.spyOn(console, method).mockImplementation(print))
  vi.stubEnv('NO_COLOR', '1')
  const started = process.cwd()
  process.chdir(directory)
  try {
    await work(shown)
  } finally {
    process.chdir(started)
    vi.unstubAllEnvs()
    for (const spy of spies) spy.mockRestore()
  }
  return shown.join('\n').trimEnd()
}

/** Runs the commands in this process, and gives what a terminal would show. */
export const terminal = (directory, ...commands) =>
  shownBy(directory, async (shown) => {
    for (const command of commands) {
      const words = Array.isArray(command) ? command : command.split(' ')
      shown.push(`$ vitest-golden ${words.join(' ')}`)
      shown.push(`[exit ${await runCommand(words)}]\n`)
    }
  })
