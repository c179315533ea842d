// Leads every way to stdin to the stream of the test that is asking.

import type { Interface } from 'node:readline'
import { type Method, patchMethod, patchProperty, sharedPatches, type Undo } from '../support/monkey-patch.js'
import { once } from '../support/once.js'
import { processWide } from '../support/process-wide.js'
import { FedStream } from './fed-stream.js'
import { claim, type Owner } from './owner.js'

const fs = process.getBuiltinModule('node:fs')
const readline = process.getBuiltinModule('node:readline')
const { EventEmitter } = process.getBuiltinModule('node:events')

/** What a test sets on stdin to make it a terminal. */
const OWN = ['isTTY', 'setRawMode']

const state = processWide('inputs', () => ({
  inputs: new Map<Owner, () => Input | undefined>(),
  /** The real stream, from when the patches go on. */
  real: {},
  /** What the real stream had of `OWN` when the patches went on. */
  own: {} as PropertyDescriptorMap,
}))

export class Input {
  stream: FedStream = Object.defineProperties(new FedStream(), state.own)

  /** A stream that has ended gives way to a new one. */
  renew(): FedStream {
    if (this.stream.exhausted)
      this.stream = Object.assign(Object.defineProperties(new FedStream(), ownOf(this.stream)), {
        open: this.stream.open,
      })
    return this.stream
  }

  /** What `beforeEach` set on the real stream, `afterEach` has put back on ours. */
  handBack(): void {
    const now = ownOf(this.stream)
    for (const key of Object.keys(state.own)) {
      if (now[key]) Object.defineProperty(state.real, key, now[key])
      else Reflect.deleteProperty(state.real, key)
    }
  }
}

function ownOf(stream: object): PropertyDescriptorMap {
  return Object.fromEntries(
    OWN.map((key) => [key, Object.getOwnPropertyDescriptor(stream, key)] as const).filter(([, own]) => own),
  ) as PropertyDescriptorMap
}

function currentStream(): FedStream | undefined {
  for (const [owner, input] of state.inputs) if (claim(owner) === 'mine') return input()?.stream
  return undefined
}

const METHODS = [
  ...[
    'on',
    'once',
    'addListener',
    'prependListener',
    'off',
    'removeListener',
    'removeAllListeners',
    'listenerCount',
    'listeners',
  ],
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

/** `import { stdin } from 'node:process'` holds the real stream for good. */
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
  const properties = [...OWN, 'isRaw', 'readableFlowing', ...keypressSymbols()]
  return [
    ...METHODS.map((key) => call(key, () => true)),
    call('emit', ([event]) => event === 'keypress'),
    ...properties
      .filter((key) => Object.getOwnPropertyDescriptor(real, key)?.configurable !== false)
      .map(property),
  ]
}

const usePatches = sharedPatches('stdin', () => {
  const real = process.stdin
  Object.assign(state, { real, own: ownOf(real) })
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
export function interceptStdin(owner: Owner, input: () => Input | undefined): Undo {
  const release = usePatches()
  state.inputs.set(owner, input)
  return () => {
    const last = input()
    state.inputs.delete(owner)
    release()
    if (state.inputs.size === 0) last?.handBack()
  }
}
