import { existsSync, readFileSync } from 'node:fs'
import { test as base } from 'vitest-golden'
import { CommandLog } from '../../src/commands/command-log.js'

/** A test with the commands of a transcript, and no golden. */
export const test = base.extend({
  log: async ({ tmpDir }, use) => {
    const log = new CommandLog(tmpDir, process.cwd())
    await use(log)
    await log.stop()
  },
})

export const textOf = (log, ansi = 'strip') => log.text({ exact: false, ansi, normalize: undefined })

// A zombie has ended too.
export const isRunning = (pid) =>
  existsSync(`/proc/${pid}`) && !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'))
