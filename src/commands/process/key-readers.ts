// Many programs print their prompt before they read. A key that is typed in between is echoed by the terminal, or
// turned into another, or thrown away when the program sets the terminal up.

import { orUndefined } from '../../support/errors.js'
import { procFile, readdirSync, readlinkSync } from '../../support/real-fs.js'
import { realPlatform, spawnSync } from '../../support/real-node.js'
import { processes } from './process-tree.js'

/** Whether a process in the session of `leader` waits for input from the terminal, or has asked it for raw keys. */
export function isReadingKeys(leader: number, terminal: string): boolean {
  const waits = realPlatform === 'linux' && processesIn(leader).some((pid) => waitsFor(pid, terminal))
  return waits || givesRawKeys(terminal)
}

export function givesRawKeys(terminal: string): boolean {
  const { stdout } = spawnSync('stty', [realPlatform === 'linux' ? '-F' : '-f', terminal, '-a'], {
    env: { PATH: `/usr/bin:/bin:${process.env.PATH}` },
  })
  return String(stdout).includes('-icanon')
}

function processesIn(leader: number): number[] {
  return processes().flatMap(({ pid, session }) => (session === leader ? pid : []))
}

function waitsFor(pid: number, terminal: string): boolean {
  const targetOf = (fd: number): string | undefined =>
    orUndefined(() => readlinkSync(`/proc/${pid}/fd/${fd}`))
  const isTerminal = (fd: number): boolean => [terminal, '/dev/tty'].includes(targetOf(fd) ?? '')
  return (orUndefined(() => readdirSync(`/proc/${pid}/task`)) ?? []).some((thread) => {
    // The first argument of the system call in which the thread sleeps.
    const fd = Number(procFile(pid, `task/${thread}/syscall`).split(' ')[1])
    if (/wait_woken|tty_read/.test(procFile(pid, `task/${thread}/wchan`))) return isTerminal(fd)
    if (targetOf(fd) !== 'anon_inode:[eventpoll]') return false
    const watched = [...procFile(pid, `fdinfo/${fd}`).matchAll(/^tfd: +(\d+) events: +([\da-f]+)/gm)]
    return watched.some(
      ([, other, events = '']) => Number.parseInt(events, 16) % 2 === 1 && isTerminal(Number(other)),
    )
  })
}
