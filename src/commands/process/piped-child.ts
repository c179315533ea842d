// A process without a terminal.

import type { ChildProcess, StdioOptions } from 'node:child_process'
import { Spool } from '../../capture/spool.js'
import { closeSync } from '../../support/real-fs.js'
import type { Child, ChildListener, ChildPlan } from './child.js'
import { InputQueue, readAvailable } from './descriptors.js'
import { type CommandPipes, releaseReaders, takePipes } from './pipes.js'
import { HAS_GROUPS, spawn, startWatched } from './process-tree.js'

export function startPiped(plan: ChildPlan, listener: ChildListener): Child {
  const pipes = takePipes()
  return pipes ? onPipes(plan, listener, pipes) : onNodeStreams(plan, listener)
}

/** If this throws, there is no child to close later, so it calls `closeStdio` first. */
function start(
  plan: ChildPlan,
  stdio: StdioOptions,
  listener: ChildListener,
  closeStdio: () => void,
): ChildProcess {
  const { file, argv0, args, cwd, env, mark } = plan
  const options = { argv0, cwd, env, stdio, detached: HAS_GROUPS, windowsHide: true }
  try {
    return startWatched(mark, () => spawn(file, args, options))
      .on('error', (error) => listener.failedToStart(error))
      .on('exit', (exitCode, signal) => listener.exited({ exitCode, signal }))
  } catch (error) {
    closeStdio()
    throw error
  }
}

function onPipes(plan: ChildPlan, listener: ChildListener, { stdin, stdout, stderr }: CommandPipes): Child {
  const { hasInput, merged } = plan
  const open = new Set([stdin, stdout, stderr].flatMap(({ ours, theirs }) => [ours, theirs]))
  const close = (...some: number[]): void => {
    for (const fd of some) if (open.delete(fd)) closeSync(fd)
  }
  const stdio: StdioOptions = [
    hasInput ? stdin.theirs : 'ignore',
    stdout.theirs,
    (merged ? stdout : stderr).theirs,
  ]
  const child = start(plan, stdio, listener, () => close(...open))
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
    isDrained: () => !open.has(stdout.ours) && !open.has(stderr.ours),
    pump,
    write: (bytes) => input.add(bytes),
    endInput(): void {
      inputHasEnded = true
    },
    close: () => close(...open),
  }
}

/** Node cannot give a child one of its streams twice, so merged output goes through a file. */
function onNodeStreams(plan: ChildPlan, listener: ChildListener): Child {
  const spool = plan.merged ? new Spool('stdout') : undefined
  const output = spool?.fd ?? 'pipe'
  const child = start(plan, [plan.hasInput ? 'pipe' : 'ignore', output, output], listener, () =>
    spool?.close(),
  )
  let isDrained = false
  child.stdin?.on('error', () => {})
  child.stdout?.on('data', (bytes: Buffer) => listener.printed(0, bytes))
  child.stderr?.on('data', (bytes: Buffer) => listener.printed(1, bytes))
  child.on('close', () => {
    isDrained = true
  })
  return {
    pid: child.pid,
    isDrained: () => isDrained,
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
