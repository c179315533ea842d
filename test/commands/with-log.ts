import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { test as base } from 'vitest-golden'
import { CommandLog } from '../../src/commands/command-log.js'
import { needs } from '../needs.js'

export const settings = { defaultTimeout: () => Number.POSITIVE_INFINITY, isStyled: () => false }

/** A test with the commands of a transcript, and no golden. */
export const test = base.extend({
  log: async ({ tmpDir }, use) => {
    needs('a POSIX shell')
    const log = new CommandLog(tmpDir, process.cwd(), settings)
    await use(log)
    await log.stop()
  },
})

export const textOf = (log, ansi = 'strip') => log.text({ exact: false, ansi, normalize: undefined })

// A zombie has ended too.
export function isRunning(pid) {
  if (process.platform !== 'linux')
    return /^[^Z]/.test(String(spawnSync('ps', ['-o', 'stat=', '-p', String(pid)]).stdout))
  return existsSync(`/proc/${pid}`) && !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'))
}
