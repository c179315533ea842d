// Makes stdin, stdout and stderr look like a terminal to this process.

import type { ScreenSize } from '../normalize/screen/cells.js'
import { patchMethod, type Undo } from '../support/monkey-patch.js'
import { startingEnv } from '../support/real-node.js'
import type { FakeStdin } from './fake-stdin.js'

const tty = process.getBuiltinModule('node:tty')

/** Prompts and spinners draw differently depending on these variables, and a golden must also hold in CI. */
const ENVIRONMENT = { CI: undefined, TERM: 'xterm-256color' }
const METHODS = ['cursorTo', 'moveCursor', 'clearLine', 'clearScreenDown', 'getWindowSize'] as const

export function actAsTerminal(stdin: FakeStdin, size: ScreenSize): Undo[] {
  stdin.open = true
  if (!Object.hasOwn(stdin, 'isTTY') || stdin.isTTY === undefined) setUntilUndone(stdin, 'isTTY', true)
  const undos = [
    patchMethod(
      tty,
      'isatty',
      (original, self, args) => [0, 1, 2].includes(args[0] as number) || original.apply(self, args),
    ),
  ]
  for (const stream of [process.stdout, process.stderr]) {
    const methods = Object.fromEntries(METHODS.map((name) => [name, tty.WriteStream.prototype[name]]))
    const defaults = { isTTY: true, getColorDepth: () => 24, hasColors: () => true, ...methods }
    const lacking = Object.entries(defaults).filter(([key]) => Reflect.get(stream, key) === undefined)
    undos.push(
      ...[...lacking, ...Object.entries(size)].map(([key, value]) => setUntilUndone(stream, key, value)),
    )
    // Remove new 'resize' listeners at the end, as a failing test may leave a prompt open.
    const listeners = stream.listeners('resize')
    undos.push(() => {
      for (const listener of stream.listeners('resize'))
        if (!listeners.includes(listener)) stream.off('resize', listener as () => void)
    })
  }
  for (const [name, value] of Object.entries(ENVIRONMENT)) {
    // Leave a variable alone if the test has changed it.
    if (process.env[name] === startingEnv[name as keyof typeof startingEnv])
      undos.push(setUntilUndone(process.env, name, value))
  }
  return undos
}

/** Sets a property, or deletes it for `undefined`. The undo also reverts later changes, such as a resize. */
function setUntilUndone(target: object, key: string, value: unknown): Undo {
  const before = Object.getOwnPropertyDescriptor(target, key)
  function put(descriptor: PropertyDescriptor | undefined): void {
    if (descriptor) Reflect.defineProperty(target, key, descriptor)
    else Reflect.deleteProperty(target, key)
  }
  put(value === undefined ? undefined : { value, configurable: true, enumerable: true, writable: true })
  return () => put(before)
}
