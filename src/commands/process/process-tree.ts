// Ends a command with all that it has started. Each command leads a process group of its own. A child can leave
// the group, so processes are also found by their parents and, on Linux, by their environment.

import type { ChildProcess, SpawnOptions } from 'node:child_process'
import { orUndefined } from '../../support/errors.js'
import { loadCrossSpawn } from '../../support/lazy-imports.js'
import { processWide } from '../../support/process-wide.js'
import { procFile, readdirSync } from '../../support/real-fs.js'
import { kill, realPlatform, spawnSync, withoutMocks } from '../../support/real-node.js'

export const HAS_GROUPS: boolean = realPlatform !== 'win32'

const watch = processWide('process-groups', () => ({
  groups: new Set<number>(),
  guard: undefined as ChildProcess | undefined,
}))

/**
 * The guard is a shell script that ends our commands if the worker is killed, or gets Ctrl-C, before it can do so
 * itself. It reads lines of `groups|mark` until the worker is gone, and then kills the groups of the last line.
 * A command that was just starting has no known group yet, so it is found in `/proc` by its mark.
 */
const GUARD = String.raw`
while IFS='|' read -r g m; do groups=$g mark=$m; done
[ -z "$groups" ] || kill -s KILL -- $groups
[ -n "$mark" ] && cd /proc && sleep 1 || exit
for pid in [0-9]*; do
  tr '\0' '\n' <"$pid/environ" | grep -qxF -e "$mark" && kill -s KILL -- "-$pid" "$pid"
done`

/** cross-spawn also starts the `.cmd` shims that npm installs on Windows. */
export function spawn(command: string, args: readonly string[], options: SpawnOptions): ChildProcess {
  return withoutMocks(() => loadCrossSpawn().spawn(command, [...args], options))
}

/** Sends the guard the groups that are running, and the mark of a command that is about to start. */
function tellGuard(mark = ''): void {
  if (!watch.guard) {
    watch.guard = spawn('/bin/sh', ['-c', GUARD], {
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

/** `start` must give the process a group of its own. `mark` is a `NAME=value` that only the test's processes have. */
export function startWatched<Started extends { readonly pid?: number | undefined }>(
  mark: string,
  start: () => Started,
): Started {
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

/** A group that has ended is forgotten, as the system may give its number to someone else's process. */
export function isGroupAlive(pid: number): boolean {
  const alive = watch.groups.has(pid) && signal(-pid, 0)
  if (!alive && watch.groups.delete(pid)) tellGuard()
  return alive
}

/** Once a process `hasExited`, its number may be someone else's, and only what is left of its group is ended. */
export function endTree(pid: number, hasExited: boolean): void {
  if (!HAS_GROUPS && !hasExited) spawnSync('taskkill', ['/pid', String(pid), '/t', '/f'], { stdio: 'ignore' })
  if (HAS_GROUPS && isGroupAlive(pid)) endGroup(pid)
  // taskkill may have failed, and a process that is just starting has no group yet.
  if (!hasExited) signal(pid, 'SIGKILL')
}

function endGroup(pid: number): void {
  // The group is paused first, so that it starts no new process while we list its members.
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
  if (realPlatform !== 'linux') return
  for (const pid of linuxPids()) {
    const environment = procFile(pid, 'environ').split('\0')
    if (environment.some((variable) => variables.includes(variable))) signal(pid, 'SIGKILL')
  }
}

/** `session` is known on Linux only. */
export function processes(): { pid: number; parent: number; group: number; session: number }[] {
  const rows =
    realPlatform === 'linux'
      ? linuxPids().map((pid) => `${pid} ${procFile(pid, 'stat').replace(/^.*\) \S /s, '')}`)
      : String(spawnSync('ps', ['-A', '-o', 'pid=,ppid=,pgid=']).stdout).split('\n')
  return rows.map((row) => {
    const [pid = 0, parent = -1, group = -1, session = -1] = row.trim().split(/\s+/).map(Number)
    return { pid, parent, group, session }
  })
}

function linuxPids(): number[] {
  return readdirSync('/proc').map(Number).filter(Number.isInteger)
}

/** A negative `target` is a group. Returns whether there was one to get it. */
export function signal(target: number, name: NodeJS.Signals | 0): boolean {
  return orUndefined(() => kill(target, name)) ?? false
}
