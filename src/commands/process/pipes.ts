// Node's 'pipe' is a socket, which a program cannot open as `/dev/stdin` or `/dev/stderr`. A FIFO is a real pipe, and
// stays one when its name is removed.
import { join } from 'node:path'
import { createTempDirectory, removeTempDirectory } from '../../store/temp-directory.js'
import { orUndefined } from '../../support/errors.js'
import { processWide } from '../../support/process-wide.js'
import { closeSync, openSync } from '../../support/real-fs.js'
import { realPlatform, spawnSync } from '../../support/real-node.js'

const { O_NONBLOCK, O_RDONLY, O_WRONLY } = process.getBuiltinModule('node:fs').constants

/** Our end never blocks. The child's does, as programs expect. */
export interface Pipe {
  readonly ours: number
  readonly theirs: number
}

export interface CommandPipes {
  readonly stdin: Pipe
  readonly stdout: Pipe
  readonly stderr: Pipe
}

/** Only a program can make a FIFO, so one run of it makes those of several commands. */
const BATCH = 8
const spare = processWide('pipes', (): CommandPipes[] => [])

/** Undefined on a system that has no FIFOs. */
export function takePipes(): CommandPipes | undefined {
  if (spare.length === 0 && realPlatform !== 'win32') orUndefined(makePipes)
  return spare.pop()
}

function makePipes(): void {
  const directory = createTempDirectory()
  try {
    const names = Array.from({ length: 3 * BATCH }, (_, at) => join(directory, String(at)))
    const env = { PATH: `/usr/bin:/bin:${process.env.PATH}` }
    if (spawnSync('mkfifo', ['-m', '600', ...names], { env, stdio: 'ignore' }).status !== 0) return
    for (let at = 0; at < names.length; at += 3) {
      const [stdin, stdout, stderr] = names.slice(at, at + 3) as [string, string, string]
      spare.push({ stdin: inputPipe(stdin), stdout: outputPipe(stdout), stderr: outputPipe(stderr) })
    }
  } finally {
    removeTempDirectory(directory)
  }
}

function outputPipe(path: string): Pipe {
  return { ours: openSync(path, O_RDONLY | O_NONBLOCK), theirs: openSync(path, O_WRONLY) }
}

function inputPipe(path: string): Pipe {
  // Neither end of a FIFO opens before the other, but for a reader that does not block.
  const first = openSync(path, O_RDONLY | O_NONBLOCK)
  const pipe = { ours: openSync(path, O_WRONLY | O_NONBLOCK), theirs: openSync(path, O_RDONLY) }
  closeSync(first)
  return pipe
}

/** On Linux, a program that opens `/dev/stdin` after the input has ended waits for a writer. This is one, briefly. */
export function releaseReaders({ theirs }: Pipe): void {
  if (realPlatform === 'linux')
    orUndefined(() => closeSync(openSync(`/proc/self/fd/${theirs}`, O_WRONLY | O_NONBLOCK)))
}
