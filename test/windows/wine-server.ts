// Wine 8's server crashes now and then, and its programs then hang. So each test has a server of its own, and
// the config tries a test again if that server has crashed. No other failure is tried again.
import { readdirSync, readFileSync } from 'node:fs'
import { execa } from 'execa'
import { beforeEach, inject } from 'vitest'

const { env } = inject('systems')
const wineserver = (flag) => execa('wineserver', [flag], { env, stdio: 'ignore' })
let serverEnd: Promise<unknown>

/** Whether it has our prefix. Once a program's first thread has ended, only its other threads tell. */
function isOurs(pid) {
  return readdirSync(`/proc/${pid}/task`).some((thread) => {
    try {
      const variables = readFileSync(`/proc/${pid}/task/${thread}/environ`, 'utf8').split('\0')
      return variables.includes(`WINEPREFIX=${env.WINEPREFIX}`)
    } catch {
      return false
    }
  })
}

/** `wineserver --kill` would not reach the programs of a server that has crashed. */
function killServerAndPrograms() {
  for (const pid of readdirSync('/proc').filter((name) => /^\d+$/.test(name))) {
    try {
      if (isOurs(pid)) process.kill(Number(pid), 'SIGKILL')
    } catch {
      // It has ended meanwhile.
    }
  }
}

beforeEach(async () => {
  await wineserver('--persistent')
  serverEnd = wineserver('--wait').catch(() => {})
  return async () => {
    killServerAndPrograms()
    await wineserver('--wait')
  }
})

/** The result of a program under Wine, unless the server ends first. */
export const unlessWineCrashes = (program) =>
  Promise.race([
    program,
    serverEnd.then(() => {
      throw new Error("Wine's server has crashed.")
    }),
  ])
