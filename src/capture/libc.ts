// Node has no dup2, so it is called in the C library. Closing descriptor 1 and opening a file in its place
// would not do: another thread could open a file in between, and take that number.

import { GoldenError, messageOf } from '../support/errors.js'
import { loadKoffi } from '../support/lazy-imports.js'

export interface Libc {
  /** A copy of `fd` that children do not inherit. */
  dup(fd: number): number
  dup2(from: number, to: number): void
  /** Writes out what native code has left in C's own buffers. */
  flush(): void
}

const F_SETFD = 2
const FD_CLOEXEC = 1
const instead =
  "or use the `capture` fixture (option capture: 'sys'), which takes console and process.stdout."

let loaded: Libc | undefined

export function loadLibc(): Libc {
  if (!process.getBuiltinModule('node:worker_threads').isMainThread) {
    throw new GoldenError(
      'Descriptor capture cannot work in a thread pool, where all test files share descriptors 1 and 2. ' +
        `Set pool: 'forks' or 'vmForks', ${instead}`,
    )
  }
  if (process.platform === 'win32') {
    throw new GoldenError(`Descriptor capture does not work on Windows. Skip the test there, ${instead}`)
  }
  loaded ??= bind(requireKoffi())
  return loaded
}

function requireKoffi(): ReturnType<typeof loadKoffi> {
  try {
    return loadKoffi()
  } catch (cause) {
    throw new GoldenError(
      `Descriptor capture needs the optional dependency koffi, which did not load (${messageOf(cause).split('\n')[0]}). ` +
        `Run \`npm install --save-dev koffi\`, ${instead}`,
    )
  }
}

function bind(koffi: ReturnType<typeof loadKoffi>): Libc {
  const library = koffi.load(null)
  const dup = library.func('int dup(int)')
  const dup2 = library.func('int dup2(int, int)')
  const fcntl = library.func('int fcntl(int, int, ...)')
  const fflush = library.func('int fflush(void *)')
  const checked = (call: string, result: number): number => {
    if (result >= 0) return result
    const code = process.getBuiltinModule('node:util').getSystemErrorName(-koffi.errno())
    throw new GoldenError(
      `Descriptor capture failed: ${call} gave ${code}. Check that the test closes no descriptor that it did not open.`,
    )
  }
  return {
    dup(fd) {
      const copy = checked(`dup(${fd})`, dup(fd))
      fcntl(copy, F_SETFD, 'int', FD_CLOEXEC)
      return copy
    },
    dup2: (from, to) => void checked(`dup2(${from}, ${to})`, dup2(from, to)),
    flush: () => void fflush(null),
  }
}
