// A process in a real pseudo-terminal, made by node-pty.

import type { IPty } from '@lydell/node-pty'
import type { ScreenSize } from '../../normalize/screen/cells.js'
import { GoldenError, messageOf, orUndefined } from '../../support/errors.js'
import { loadNodePty } from '../../support/lazy-imports.js'
import { realPlatform, withoutMocks } from '../../support/real-node.js'
import type { Child, ChildListener, ChildPlan } from './child.js'
import { InputQueue, readAvailable } from './descriptors.js'
import { givesRawKeys, isReadingKeys } from './key-readers.js'
import { signal, startWatched } from './process-tree.js'

/** What node-pty has on Unix beyond its types. Its version is pinned for these. */
interface UnixPty extends IPty {
  readonly fd: number
  readonly ptsName: string
  readonly _socket: { readonly destroyed: boolean; _read(): void; destroy(): void }
}

const { signals } = process.getBuiltinModule('node:os').constants
const END_OF_INPUT = Buffer.from(realPlatform === 'win32' ? '\x1a\r' : '\x04')

export function startInTerminal(
  { file, argv0, args, cwd, env, mark }: ChildPlan,
  size: ScreenSize,
  listener: ChildListener,
): Child {
  const given = Object.fromEntries(Object.entries(env).filter(([, value]) => value !== undefined))
  const options = { cwd, env: given, cols: size.columns, rows: size.rows }
  const library = requireNodePty()
  const pty = startWatched(mark, () => withoutMocks(() => library.spawn(argv0 ?? file, [...args], options)))
  pty.onExit(({ exitCode, signal: number }) => {
    const name = Object.entries(signals).find(([, value]) => value === number)?.[0] ?? null
    listener.exited({ exitCode: name ? null : exitCode, signal: name })
  })
  return realPlatform === 'win32' ? onWindows(pty, listener) : onUnix(pty as UnixPty, listener)
}

function requireNodePty(): ReturnType<typeof loadNodePty> {
  try {
    return loadNodePty()
  } catch (cause) {
    throw new GoldenError(
      `tty needs the optional dependency @lydell/node-pty, which did not load (${messageOf(cause).split('\n')[0]}). ` +
        'Run `npm install --save-dev @lydell/node-pty@1.1.0`, or leave tty out.',
    )
  }
}

/** node-pty's own reader can miss the end of the output. So it is turned off, and we read until the terminal is empty. */
function onUnix(pty: UnixPty, listener: ChildListener): Child {
  const socket = pty._socket
  const input = new InputQueue()
  let endsLine = true
  const isOpen = (): boolean => !socket.destroyed
  const read = (): ReturnType<typeof readAvailable> =>
    readAvailable(pty.fd, (bytes) => listener.printed(0, bytes))
  const close = socket.destroy.bind(socket)
  socket._read = () => {}
  // node-pty calls this 200 ms after the process has ended, and only then reports the exit.
  socket.destroy = () => {
    if (isOpen()) read()
    close()
  }
  return {
    pid: pty.pid,
    isDrained: () => !isOpen(),
    pump(): boolean {
      if (!isOpen()) return false
      const hasWritten = input.flush(pty.fd)
      const state = read()
      // A program may close its streams just before it ends. To close the terminal then would kill it with SIGHUP.
      if (state === 'ended' && !signal(pty.pid, 0)) close()
      return hasWritten || state === 'some'
    },
    write(bytes): void {
      input.add(bytes)
      if (bytes.length > 0) endsLine = bytes.at(-1) === 10 || bytes.at(-1) === 13
    },
    // In the middle of a line, the first Ctrl-D only sends that line.
    endInput: () =>
      input.add(
        endsLine || givesRawKeys(pty.ptsName) ? END_OF_INPUT : Buffer.concat([END_OF_INPUT, END_OF_INPUT]),
      ),
    resize({ columns, rows }): void {
      if (isOpen()) pty.resize(columns, rows)
    },
    readsKeys: () => isOpen() && input.isEmpty && isReadingKeys(pty.pid, pty.ptsName),
    close: () => close(),
  }
}

function onWindows(pty: IPty, listener: ChildListener): Child {
  let isDrained = false
  pty.onData((text) => listener.printed(0, Buffer.from(text)))
  pty.onExit(() => {
    isDrained = true
  })
  return {
    pid: pty.pid,
    isDrained: () => isDrained,
    pump: () => false,
    write: (bytes) => pty.write(Buffer.from(bytes).toString()),
    endInput: () => pty.write(END_OF_INPUT.toString()),
    resize: ({ columns, rows }) => pty.resize(columns, rows),
    close: () => void orUndefined(() => pty.kill()),
  }
}
