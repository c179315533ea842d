// A process without a terminal.

import type { ChildProcess, StdioOptions } from 'node:child_process'
import { Spool } from '../../capture/spool.js'
import { closeSync } from '../../support/real-fs.js'
import type { Child, ChildListener, ChildPlan } from './child.js'
import { InputQueue, readAvailable } from './descriptors.js'
import type { CommandPipes } from './pipes.js'
import { releaseReaders, takePipes } from './pipes.js'
import { HAS_GROUPS, spawn, startWatched } from './process-tree.js'

/** With `merged`, stdout and stderr are one descriptor, as two would lose their order. */
export function startPiped(plan: ChildPlan, { hasInput, merged }: Streams, listener: ChildListener): Child {
  const pipes = takePipes()
  return pipes
    ? onPipes(plan, { hasInput, merged }, listener, pipes)
    : onNodeStreams(plan, { hasInput, merged }, listener)
}

interface Streams {
  readonly hasInput: boolean
  readonly merged: boolean
}

function start(
  { file, argv0, args, cwd, env, mark }: ChildPlan,
  stdio: StdioOptions,
  listener: ChildListener,
): ChildProcess {
  const child = startWatched(mark, () =>
    spawn(file, args, { argv0, cwd, env, stdio, detached: HAS_GROUPS, windowsHide: true }),
  )
  child.on('error', (error) => listener.failedToStart(error))
  child.on('exit', (exitCode, signal) => listener.exited({ exitCode, signal }))
  return child
}

function onPipes(
  plan: ChildPlan,
  { hasInput, merged }: Streams,
  listener: ChildListener,
  { stdin, stdout, stderr }: CommandPipes,
): Child {
  const open = new Set([stdin, stdout, stderr].flatMap(({ ours, theirs }) => [ours, theirs]))
  const close = (...some: number[]): void => {
    for (const fd of some) if (open.delete(fd)) closeSync(fd)
  }
  let child: ChildProcess
  try {
    child = start(
      plan,
      [hasInput ? stdin.theirs : 'ignore', stdout.theirs, (merged ? stdout : stderr).theirs],
      listener,
    )
  } catch (error) {
    close(...open)
    throw error
  }
  close(stdout.theirs, stderr.theirs, ...(hasInput ? [] : [stdin.ours, stdin.theirs]))
  const input = new InputQueue()
  let inputHasEnded = false

  const pump = (): boolean => {
    let hasMoved = open.has(stdin.ours) && input.flush(stdin.ours)
    if (inputHasEnded && input.isEmpty) close(stdin.ours)
    if (!open.has(stdin.ours) && open.has(stdin.theirs)) releaseReaders(stdin)
    for (const stream of [0, 1] as const) {
      const { ours } = stream === 0 ? stdout : stderr
      const state = open.has(ours)
        ? readAvailable(ours, (bytes) => listener.printed(stream, bytes))
        : 'nothing'
      if (state === 'ended') close(ours)
      hasMoved ||= state !== 'nothing'
    }
    return hasMoved
  }
  return {
    pid: child.pid,
    get isDrained(): boolean {
      return !open.has(stdout.ours) && !open.has(stderr.ours)
    },
    pump,
    write: (bytes) => input.add(bytes),
    endInput(): void {
      inputHasEnded = true
    },
    close: () => close(...open),
  }
}

/** Node cannot give a child one of its streams twice, so merged output goes through a file. */
function onNodeStreams(plan: ChildPlan, { hasInput, merged }: Streams, listener: ChildListener): Child {
  const spool = merged ? new Spool('stdout') : undefined
  const output = spool?.fd ?? 'pipe'
  let child: ChildProcess
  try {
    child = start(plan, [hasInput ? 'pipe' : 'ignore', output, output], listener)
  } catch (error) {
    spool?.close()
    throw error
  }
  let isDrained = false
  child.stdin?.on('error', () => {})
  child.stdout?.on('data', (bytes: Buffer) => listener.printed(0, bytes))
  child.stderr?.on('data', (bytes: Buffer) => listener.printed(1, bytes))
  child.on('close', () => {
    isDrained = true
  })
  return {
    pid: child.pid,
    get isDrained(): boolean {
      return isDrained
    },
    pump(): boolean {
      spool?.drain((bytes) => listener.printed(0, bytes))
      return false
    },
    write: (bytes) => void child.stdin?.write(bytes),
    endInput: () => void child.stdin?.end(),
    close(): void {
      for (const stream of [child.stdin, child.stdout, child.stderr]) stream?.destroy()
      spool?.close()
    },
  }
}
