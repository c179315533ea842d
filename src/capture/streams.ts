// Intercepts the JavaScript ways to stdout and stderr. Vitest's console has streams of its own, which
// do not lead to `process.stdout`, so both pairs are patched.
import type { Writable } from 'node:stream'
import { findSymbol, patchMethod, patchProperty, sharedPatches, type Undo } from '../support/monkey-patch.js'
import { processWide } from '../support/process-wide.js'
import { nextTick } from '../support/real-node.js'
import { pendingPinoWrites } from './pino-order.js'

const nodeConsole = process.getBuiltinModule('node:console')

export type StreamName = 'out' | 'err'
export const streamNames: readonly StreamName[] = ['out', 'err']
export const streamTitles = { out: 'stdout', err: 'stderr' } as const

/** Receives the writes to stdout and stderr. Each test that captures has one. */
export interface Sink {
  /** Whether a write to `stream` made right now would be stored. */
  wants(stream: StreamName): boolean
  /** Offers a write. Returns true if the write should go no further. */
  take(stream: StreamName, chunk: string | Uint8Array, encoding: BufferEncoding | undefined): boolean
  /** Runs `write` with the descriptors pointing where they did before capture. */
  withRealDescriptors<Result>(write: () => Result): Result
}

const state = processWide('streams', () => ({ sinks: new Set<Sink>(), bypassing: false }))

const usePatches = sharedPatches('streams', () => {
  const undos = [...patchStream(process.stdout, 'out'), ...patchStream(process.stderr, 'err')]
  // A worker thread's streams lack `_isStdio`, and without it a legacy `pipe` would end them.
  for (const stream of [process.stdout, process.stderr])
    undos.push(patchProperty(stream, '_isStdio', { value: true, writable: true }))
  for (const console of new Set<object>([globalThis.console, nodeConsole])) {
    for (const name of streamNames) {
      const title = streamTitles[name]
      const stream: Writable | undefined = Reflect.get(console, `_${title}`)
      if (!stream || stream === process.stdout || stream === process.stderr) continue
      undos.push(...patchStream(stream, name, Reflect.get(console, `_${title}ErrorHandler`)))
    }
    undos.push(withoutColour(console))
  }
  return undos
})

export function interceptStreams(sink: Sink): Undo {
  const release = usePatches()
  state.sinks.add(sink)
  return () => {
    state.sinks.delete(sink)
    release()
  }
}

/** `errorsOnly` is the console's write callback. It does nothing on success, so it is skipped for speed. */
function patchStream(stream: Writable, name: StreamName, errorsOnly?: unknown): Undo[] {
  return [
    patchMethod(stream, 'write', (write, self, args) => {
      if (state.bypassing) return write.apply(self, args)
      if (!offerToSinks(name, args[0], args[1])) return passOn(() => write.apply(self, args))
      const callback = typeof args[1] === 'function' ? args[1] : args[2]
      if (typeof callback === 'function' && callback !== errorsOnly) nextTick(callback, null)
      return true
    }),
    // `pipeline(source, process.stdout)` ends the stream. Later tests need it, so only pretend to end it.
    patchMethod(stream, 'end', (end, self, args) => {
      if (![...state.sinks].some((sink) => sink.wants(name))) return end.apply(self, args)
      const [chunk, encoding] = args.filter((argument) => typeof argument !== 'function')
      if (chunk != null) stream.write(chunk, encoding as BufferEncoding)
      nextTick(() => {
        ;(args.find((argument) => typeof argument === 'function') as (() => void) | undefined)?.()
        stream.emit('finish')
        if (Reflect.get(stream, '_writableState')?.emitClose) stream.emit('close')
      })
      return stream
    }),
    // A `write` that was bound before capture began skips the patch above, and arrives here. So do queued
    // writes, which are let through: the sinks saw them already, and they may run in any test's context.
    patchMethod(stream, '_write', (write, self, args) => {
      const queued = Reflect.get(stream, '_writableState')?.bufferProcessing
      if (state.bypassing || queued) return write.apply(self, args)
      if (!offerToSinks(name, args[0], args[1])) return passOn(() => write.apply(self, args))
      return (args[2] as () => void)()
    }),
  ]
}

/** Returns true if a sink consumed the write. Bad arguments are left for the real stream to throw on. */
function offerToSinks(name: StreamName, given: unknown, second: unknown): boolean {
  if (typeof given !== 'string' && !ArrayBuffer.isView(given)) return false
  const chunk =
    typeof given === 'string' ? given : new Uint8Array(given.buffer, given.byteOffset, given.byteLength)
  const encoding = typeof second === 'string' && second !== 'buffer' && second !== '' ? second : undefined
  if (encoding !== undefined && !Buffer.isEncoding(encoding)) return false
  for (const sink of state.sinks) if (sink.take(name, chunk, encoding)) return true
  return false
}

/** Runs a write that goes to the real stream, without being captured. */
export function passOn<Result>(write: () => Result): Result {
  const was = state.bypassing
  state.bypassing = true
  try {
    const [only] = state.sinks
    // Descriptors are redirected only for a test that runs alone.
    return only ? only.withRealDescriptors(write) : write()
  } finally {
    state.bypassing = was
  }
}

/** Vitest's console colours values even in CI. What a test captures must not depend on that. */
function withoutColour(console: object): Undo {
  const key = findSymbol(console, 'kGetInspectOptions')
  if (!key) return () => {}
  const original = Reflect.get(console, key)
  return patchProperty(console, key, {
    writable: true,
    value(this: object, stream: unknown): unknown {
      const options = original.call(this, stream)
      if (!options.colors) return options
      const name = stream === Reflect.get(console, '_stderr') ? 'err' : 'out'
      for (const sink of state.sinks) if (sink.wants(name)) return { ...options, colors: false }
      return options
    },
  })
}

/**
 * Resolves once earlier output has left the process's streams, so that it cannot turn up in a capture. If
 * none is waiting it returns undefined: this runs before every test, and an async context slows promises.
 */
export function flushStreams(): Promise<unknown> | undefined {
  const busy = [process.stdout, process.stderr].filter(
    (stream) => stream.writableLength && !stream.writableCorked,
  )
  const writes = pendingPinoWrites()
  if (busy.length + writes.length === 0) return undefined
  // Use the prototype's `write`, since the stream's own may be a mock that never calls back.
  const flush = (stream: Writable): Promise<unknown> =>
    new Promise((resolve) => passOn(() => Object.getPrototypeOf(stream).write.call(stream, '', resolve)))
  return Promise.all([...busy.map(flush), ...writes])
}
