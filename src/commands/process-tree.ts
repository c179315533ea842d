// Ends a command with all that it has started. Each command leads a process group of its own, but a child may
// leave that, and so may outlive its parent under another.
import type { ChildProcess } from 'node:child_process'
import { loadCrossSpawn } from '../support/lazy-imports.js'
import { processWide } from '../support/process-wide.js'
import { procFile, readdirSync } from '../support/real-fs.js'
import { kill, spawnSync } from '../support/real-node.js'

export const HAS_GROUPS: boolean = process.platform !== 'win32'

const watch = processWide('process-groups', () => ({
  groups: new Set<number>(),
  guard: undefined as ChildProcess | undefined,
}))

/**
 * A group of its own does not get the terminal's Ctrl-C, and a worker that is killed runs no code. So a shell waits
 * for the worker's end, and then ends the groups that it last heard of. A command runs before its number is known.
 * Meanwhile the guard has a variable to find it by, which `/proc` shows only when its program has been loaded.
 */
const GUARD = String.raw`
while IFS='|' read -r g m; do groups=$g mark=$m; done
[ -z "$groups" ] || kill -s KILL -- $groups
[ -n "$mark" ] && cd /proc && sleep 1 || exit
for pid in [0-9]*; do
  tr '\0' '\n' <"$pid/environ" | grep -qxF -e "$mark" && kill -s KILL -- "-$pid" "$pid"
done`

function tellGuard(mark = ''): void {
  if (!watch.guard) {
    watch.guard = loadCrossSpawn().spawn('/bin/sh', ['-c', GUARD], {
      stdio: ['pipe', 'ignore', 'ignore'],
      detached: true,
      env: {},
      cwd: '/',
    })
    watch.guard.on('error', () => {}).unref()
    watch.guard.stdin?.on('error', () => {})
    Reflect.get(watch.guard.stdin ?? {}, 'unref')?.call(watch.guard.stdin)
  }
  const groups = [...watch.groups].map((pid) => -pid).join(' ')
  watch.guard.stdin?.write(`${groups}|${mark.includes('\n') ? '' : mark}\n`)
}

/** `mark` is a `NAME=value` in the command's environment that no stranger has. */
export function startWatched(mark: string, start: () => ChildProcess): ChildProcess {
  if (!HAS_GROUPS) return start()
  tellGuard(mark)
  try {
    const child = start()
    if (child.pid !== undefined) watch.groups.add(child.pid)
    return child
  } finally {
    tellGuard()
  }
}

/** Once it is empty its number may be used again, and is forgotten. */
export function isGroupAlive(pid: number): boolean {
  const alive = watch.groups.has(pid) && signal(-pid, 0)
  if (!alive && watch.groups.delete(pid)) tellGuard()
  return alive
}

export function endTree(pid: number): void {
  if (!HAS_GROUPS) {
    spawnSync('taskkill', ['/pid', String(pid), '/t', '/f'], { stdio: 'ignore' })
    return
  }
  if (!isGroupAlive(pid)) return
  // Stopped first, so that nothing is born while the list is made.
  signal(-pid, 'SIGSTOP')
  const all = processes()
  const doomed = new Set(all.filter(({ group }) => group === pid).map((one) => one.pid))
  for (const parent of doomed) for (const one of all) if (one.parent === parent) doomed.add(one.pid)
  for (const target of [-pid, ...doomed]) signal(target, 'SIGKILL')
  watch.groups.delete(pid)
  tellGuard()
}

/** On Linux, a daemon that has lost both its group and its parent is still known by its environment. */
export function endProcessesWith(variables: readonly string[]): void {
  if (process.platform !== 'linux') return
  for (const pid of linuxPids())
    if (
      procFile(pid, 'environ')
        .split('\0')
        .some((variable) => variables.includes(variable))
    )
      signal(pid, 'SIGKILL')
}

function processes(): { pid: number; parent: number; group: number }[] {
  const rows =
    process.platform === 'linux'
      ? linuxPids().map((pid) => `${pid} ${procFile(pid, 'stat').replace(/^.*\) \S /s, '')}`)
      : String(spawnSync('ps', ['-A', '-o', 'pid=,ppid=,pgid=']).stdout).split('\n')
  return rows.map((row) => {
    const [pid = 0, parent = -1, group = -1] = row.trim().split(/\s+/).map(Number)
    return { pid, parent, group }
  })
}

function linuxPids(): number[] {
  return readdirSync('/proc').map(Number).filter(Number.isInteger)
}

function signal(target: number, name: NodeJS.Signals | 0): boolean {
  try {
    return kill(target, name)
  } catch {
    return false
  }
}
