// winston has no channel to listen on, so its Logger class is patched. It is never loaded from here:
// the classes are those that the program has loaded, or loads during the test.
import { createRequire } from 'node:module'
import { patchMethod, type Undo, undoAll } from '../../support/monkey-patch.js'
import { getOrCreate } from '../../support/multimap.js'
import { processWide } from '../../support/process-wide.js'
import { standardName } from '../levels.js'
import { namesIn } from '../record.js'
import type { KnownLogger } from './known-logger.js'
import { publish, whilePrinting } from './publish.js'
import {
  formatCopy,
  formattingTransport,
  type Info,
  isEnabled,
  levelsOf,
  saveRawCall,
  type Transport,
  textOf,
  toEntry,
  type Winston,
} from './winston-entry.js'

const state = processWide('winston', () => ({
  patched: new Set<object>(),
  undos: [] as Undo[],
  /** The logger being called. A child logs through its root's `write`, which is not told which child. */
  caller: undefined as Winston | undefined,
  /** While this is set, `write` only stores its argument here and logs nothing. See `bindingsOf`. */
  probe: undefined as { info?: Info } | undefined,
  /** The first `info` that each transport received during the current write. */
  delivered: undefined as Map<Transport, Info> | undefined,
}))

const classes = new Set<object>()
const registries = new Set<ReadonlyMap<string, Winston>>()

export function observeWinston(): Undo[] {
  // Every Logger's constructor listens for 'prefinish', which reveals a winston that is loaded later.
  const { prototype } = process.getBuiltinModule('node:stream')
  const undo = patchMethod(prototype, 'on', (on, self, args) => {
    const found = args[0] === 'prefinish' && loggerPrototypeOf(self as object)
    if (found) {
      patchClass(found)
      findLoadedWinston()
    }
    return on.apply(self, args)
  })
  return [undo, () => undoAll(state.undos)]
}

export function findLoadedWinston(): void {
  // In the vm pools the imported `createRequire` is Vitest's, and has the cache that the test's imports fill.
  const { cache } = createRequire(import.meta.url)
  for (const path of Object.keys(cache)) {
    if (!path.endsWith('winston.js')) continue
    const { Logger, loggers } = cache[path]?.exports ?? {}
    const found = typeof Logger === 'function' && Logger.prototype && loggerPrototypeOf(Logger.prototype)
    if (found) classes.add(found)
    if (found && loggers?.loggers) registries.add(loggers.loggers)
  }
  for (const found of classes) patchClass(found)
}

/** winston's `Logger.prototype`, if `logger` descends from it. */
function loggerPrototypeOf(logger: object): object | undefined {
  if (!('_addDefaultMeta' in logger && '_transform' in logger)) return undefined
  let holder = logger
  while ('_addDefaultMeta' in (Object.getPrototypeOf(holder) ?? {})) holder = Object.getPrototypeOf(holder)
  return holder
}

function patchOnce(target: object, patch: () => Undo[]): void {
  if (state.patched.has(target)) return
  state.patched.add(target)
  state.undos.push(...patch(), () => state.patched.delete(target))
}

function patchClass(prototype: object): void {
  classes.add(prototype)
  patchOnce(prototype, () => [
    // Each way to log calls one of these on the logger itself, just before it writes.
    ...['log', '_addDefaultMeta'].map((method) =>
      patchMethod(prototype, method, (original, self, args) => {
        state.caller = self as Winston
        return original.apply(self, args)
      }),
    ),
    patchMethod(prototype, 'write', (write, self, args) => {
      const info = args[0] as Info
      if (state.probe) return Object.assign(state.probe, { info })
      const root = self as Winston
      const source = state.caller && rootOf(state.caller) === root ? state.caller : root
      state.caller = undefined
      const run = (): unknown => write.apply(self, args)
      return typeof info === 'object' && info && isEnabled(root, info)
        ? recordWrite(root, source, info, run)
        : run()
    }),
  ])
}

/** Records a write. It reuses the formats' results, as a counter or clock would differ on a second run. */
function recordWrite(root: Winston, source: Winston, info: Info, write: () => unknown): unknown {
  const call = saveRawCall(info)
  for (const transport of root.transports) patchTransport(transport)
  const seen: { formatted?: Info | false | undefined } = {}
  const delivered = new Map<Transport, Info>()
  const outer = state.delivered
  state.delivered = delivered
  const undo = patchMethod(root.format, 'transform', (transform, self, args) => {
    const result = transform.apply(self, args) as Info | false | undefined
    if (args[0] === info && !('formatted' in seen)) seen.formatted = result
    return result
  })
  try {
    return whilePrinting(textOf(call.message), write)
  } finally {
    undo()
    state.delivered = outer
    // If a transport is busy, winston formats later, maybe after the assertion, so format a copy now.
    const formatted = 'formatted' in seen ? seen.formatted : formatCopy(root.format, info)
    if (formatted) {
      const transport = formattingTransport(root, formatted)
      const final = transport?.format && (delivered.get(transport) ?? formatCopy(transport.format, formatted))
      publish(toEntry(source, namesOf(source), call, final || formatted))
    }
  }
}

function patchTransport(transport: Transport): void {
  patchOnce(transport, () => [
    patchMethod(transport, 'log', (log, self, args) => {
      const info = args[0] as Info
      if (!state.delivered?.has(transport)) state.delivered?.set(transport, info)
      return whilePrinting(textOf(info?.message), () => log.apply(self, args))
    }),
  ])
}

function rootOf(logger: Winston): Winston {
  let root = logger
  while (!Object.hasOwn(root, '_writableState') && Object.getPrototypeOf(root))
    root = Object.getPrototypeOf(root)
  return root
}

function namesOf(logger: Winston): string[] {
  if (rootOf(logger) === logger) {
    const ids = [...registries].flatMap((loggers) =>
      [...loggers].filter(([, one]) => one === logger).map(([id]) => id),
    )
    return [...ids, ...namesIn(logger.defaultMeta)]
  }
  const inherited = namesOf(Object.getPrototypeOf(logger))
  const bindings = getOrCreate(bindingsCache, logger, () => bindingsOf(logger))
  return [...namesIn(bindings).filter((name) => !inherited.includes(name)), ...inherited]
}

const bindingsCache = new WeakMap<Winston, Info | undefined>()

/** A child hides its bindings in a closure, so write an empty line and see what the child adds to it. */
function bindingsOf(child: Winston): Info | undefined {
  const probe: { info?: Info } = {}
  state.probe = probe
  try {
    child.write({})
  } finally {
    state.probe = undefined
  }
  return probe.info
}

export function recogniseWinston(candidate: object): KnownLogger | undefined {
  // The winston module may be passed in place of its default logger.
  const { createLogger, child } = candidate as { createLogger?: unknown; child?: (meta: object) => object }
  const logger: Winston = createLogger && child ? Object.getPrototypeOf(child({})) : candidate
  const found = loggerPrototypeOf(logger)
  if (!found) return undefined
  const root = rootOf(logger)
  return {
    source: logger,
    levelHolder: root,
    levels: levelsOf(root),
    silent: Boolean(root.silent),
    observe: classes.has(found) ? undefined : () => patchClass(found),
    enables(level) {
      const own = Object.keys(root.levels).find((name) => name === level || standardName(name) === level)
      return own === undefined || isEnabled(root, { level: own })
    },
    lower(level) {
      const before = { level: root.level, silent: root.silent }
      if ((root.levels[level] as number) > (root.levels[root.level] as number)) root.level = level
      root.silent = false
      return () => void Object.assign(root, before)
    },
  }
}
