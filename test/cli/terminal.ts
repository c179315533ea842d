import { format } from 'node:util'
import { vi } from 'vitest'
import { runCommand } from '../../src/cli/commands.js'

/** Runs the commands in this process, from `directory`, and gives what a terminal would show. */
export async function terminal(directory, ...commands) {
  const shown = []
  const print = (...values) => shown.push(format(...values))
  const spies = [
    vi.spyOn(console, 'log').mockImplementation(print),
    vi.spyOn(console, 'error').mockImplementation(print),
  ]
  vi.stubEnv('NO_COLOR', '1')
  const started = process.cwd()
  process.chdir(directory)
  try {
    for (const command of commands) {
      const words = Array.isArray(command) ? command : command.split(' ')
      shown.push(`$ vitest-golden ${words.join(' ')}`)
      shown.push(`[exit ${await runCommand(words)}]\n`)
    }
  } finally {
    process.chdir(started)
    vi.unstubAllEnvs()
    for (const spy of spies) spy.mockRestore()
  }
  return shown.join('\n').trimEnd()
}
