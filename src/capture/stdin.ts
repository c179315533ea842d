// Patches the ways to read stdin, so that each test reads from its own fake stream.

// The first import of this module fixes its `stdin` for good. That must be the real one, and no test's fake.
import 'node:process'
import type { Interface } from 'node:readline'
import { type Method, patchMethod, patchProperty, sharedPatches, type Undo } from '../support/monkey-patch.js'
import { once } from '../support/once.js'
import { processWide } from '../support/process-wide.js'
import { FakeStdin } from './fake-stdin.js'
import { ownershipOf, type TestScope } from './owner.js'

const fs = process.getBuiltinModule('node:fs')
const readline = process.getBuiltinModule('node:readline')
const { EventEmitter } = process.getBuiltinModule('node:events')

/** The properties that a test sets on stdin to make it look like a terminal. */
const TTY_PROPERTIES = ['isTTY', 'setRawMode']

const state = processWide('inputs', () => ({
  inputs: new Map<TestScope, () => StdinHolder | undefined>(),
  /** The real `process.stdin`, saved when the patches are applied. */
  real: {},
  /** The real stream's own `TTY_PROPERTIES` at that time. */
  realTty: {} as PropertyDescriptorMap,
}))

export class StdinHolder {
  stream: FakeStdin = Object.defineProperties(new FakeStdin(), state.realTty)

  /** Gives the stream, after replacing it with a new one if it has ended. */
  renew(): FakeStdin {
    if (!this.stream.exhausted) return this.stream
    const { open } = this.stream
    this.stream = Object.defineProperties(new FakeStdin(), ttyPropertiesOf(this.stream))
    this.stream.open = open
    return this.stream
  }

  /** A property set on the real stdin in `beforeEach` is reset on the fake in `afterEach`. Copy that back. */
  restoreRealStdin(): void {
    const now = ttyPropertiesOf(this.stream)
    for (const key of Object.keys(state.realTty)) {
      if (now[key]) Object.defineProperty(state.real, key, now[key])
      else Reflect.deleteProperty(state.real, key)
    }
  }
}

function ttyPropertiesOf(stream: object): PropertyDescriptorMap {
  const entries = TTY_PROPERTIES.map((key) => [key, Object.getOwnPropertyDescriptor(stream, key)] as const)
  return Object.fromEntries(entries.filter(([, own]) => own)) as PropertyDescriptorMap
}

function currentStream(): FakeStdin | undefined {
  for (const [owner, input] of state.inputs) if (ownershipOf(owner) === 'mine') return input()?.stream
  return undefined
}

const FORWARDED_METHODS = [
  ...['on', 'once', 'addListener', 'prependListener'],
  ...['off', 'removeListener', 'removeAllListeners', 'listenerCount', 'listeners'],
  ...['read', 'resume', 'pause', 'isPaused', 'pipe', 'unpipe', 'setEncoding', 'iterator'],
  Symbol.asyncIterator,
]

/** `emitKeypressEvents` keeps its state on the stream, under symbols of its own. */
const keypressSymbols = once((): symbol[] => {
  const probe = new EventEmitter()
  const before = Object.getOwnPropertySymbols(probe)
  readline.emitKeypressEvents(probe as never)
  return Object.getOwnPropertySymbols(probe).filter((key) => !before.includes(key))
})

/** Forwards the real stream to the fake one, as `import { stdin } from 'node:process'` cannot be patched. */
function forward(real: object): Undo[] {
  const call = (key: PropertyKey, applies: (args: unknown[]) => boolean): Undo =>
    patchMethod(real, key, (original, self, args) => {
      const stream = applies(args) ? currentStream() : undefined
      return stream ? (Reflect.get(stream, key) as Method).apply(stream, args) : original.apply(self, args)
    })
  const property = (key: PropertyKey): Undo => {
    const fallback = { [key]: Reflect.get(real, key) }
    return patchProperty(real, key, {
      get: () => Reflect.get(currentStream() ?? fallback, key),
      set: (value) => void Reflect.set(currentStream() ?? fallback, key, value),
    })
  }
  const properties = [...TTY_PROPERTIES, 'isRaw', 'readableFlowing', ...keypressSymbols()]
  return [
    ...FORWARDED_METHODS.map((key) => call(key, () => true)),
    call('emit', ([event]) => event === 'keypress'),
    ...properties
      .filter((key) => Object.getOwnPropertyDescriptor(real, key)?.configurable !== false)
      .map(property),
  ]
}

const usePatches = sharedPatches('stdin', () => {
  const real = process.stdin
  Object.assign(state, { real, realTty: ttyPropertiesOf(real) })
  return [
    patchProperty(process, 'stdin', { get: () => currentStream() ?? real }),
    ...forward(real),
    // Both kinds of readline call this when they start, and at each question.
    patchMethod(Object.getPrototypeOf(readline.Interface.prototype), 'setPrompt', (original, self, args) => {
      const { input, closed } = self as { input?: unknown; closed?: boolean }
      const stream = currentStream()
      if (!closed && (input === real || input === stream)) stream?.serve(self as Interface)
      return original.apply(self, args)
    }),
    patchMethod(fs, 'readFileSync', (original, self, args) => {
      const [file, options] = args as Parameters<typeof fs.readFileSync>
      const bytes = file === 0 || file === '/dev/stdin' ? currentStream()?.takeAll() : undefined
      if (!bytes) return original.apply(self, args)
      const encoding = typeof options === 'string' ? options : options?.encoding
      return encoding ? bytes.toString(encoding) : bytes
    }),
  ]
})

/** Gives `owner` a stdin of its own, whenever `input` returns one. */
export function interceptStdin(owner: TestScope, input: () => StdinHolder | undefined): Undo {
  const release = usePatches()
  state.inputs.set(owner, input)
  return () => {
    const last = input()
    state.inputs.delete(owner)
    release()
    if (state.inputs.size === 0) last?.restoreRealStdin()
  }
}
