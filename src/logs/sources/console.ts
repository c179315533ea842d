import { withoutColour } from '../../normalize/output.js'
import {
  type Around,
  findSymbol,
  type Method,
  patchMethod,
  patchProperty,
  type Undo,
} from '../../support/monkey-patch.js'
import { getOrCreate } from '../../support/multimap.js'
import { processWide } from '../../support/process-wide.js'
import { isPlainObject } from '../../support/user-values.js'
import { standardLevels } from '../levels.js'
import { snapshot } from '../record.js'
import type { KnownLogger } from './known-logger.js'
import { isLoggerOutput, publish } from './publish.js'

const nodeConsole = process.getBuiltinModule('node:console')
const { format } = process.getBuiltinModule('node:util')

const methodLevels = {
  log: 'info',
  info: 'info',
  debug: 'debug',
  warn: 'warn',
  error: 'error',
  trace: 'trace',
}

/** `source` stands for both the global console and `node:console`, which are two objects under Vitest. */
const state = processWide('console', () => ({ source: {}, inCall: false }))

/** Maps each proxy that `observeLaterSpies` installs to the console that it wraps. */
const proxyTargets = new WeakMap<object, object>()

export function observeConsole(): Undo[] {
  const patches = [...new Set<object>([globalThis.console, nodeConsole])].flatMap((console) => [
    ...Object.entries(methodLevels).map(([method, level]) =>
      patchMethod(console, method, recordCalls(level)),
    ),
    observeBoundMethods(console),
  ])
  return [...patches, observeLaterSpies()]
}

function recordCalls(level: string): Around {
  return (original, self, args) => {
    // Record only the outermost call: `trace` calls `error`, and a user's mock may call any method.
    if (state.inCall) return original.apply(self, args)
    const data = args.filter(isPlainObject).flatMap((argument) => Object.entries(snapshot(argument)))
    state.inCall = true
    try {
      record(level, format(...args), Object.fromEntries(data))
      return original.apply(self, args)
    } finally {
      state.inCall = false
    }
  }
}

/** A spy replaces the patched method and may never call it, so a proxy wraps each spy as it is looked up. */
function observeLaterSpies(): Undo {
  const wrapped = new WeakMap<Method, Method>()
  const value = new Proxy(globalThis.console, {
    get(console, key): unknown {
      const method = Reflect.get(console, key) as Method
      if (!Object.hasOwn(methodLevels, key) || !Reflect.get(method ?? {}, '_isMockFunction')) return method
      const apply = recordCalls(methodLevels[key as keyof typeof methodLevels])
      return getOrCreate(wrapped, method, () => new Proxy(method, { apply }))
    },
  })
  proxyTargets.set(value, globalThis.console)
  return patchProperty(globalThis, 'console', { value, writable: true })
}

/** A method saved earlier (`const { warn } = console`) skips the patches, but calls this Node internal. */
function observeBoundMethods(console: object): Undo {
  const key = findSymbol(console, 'kWriteToConsole')
  if (!key) return () => {}
  return patchMethod(console, key, (original, self, args) => {
    if (!state.inCall) {
      const toStdout = (args[0] as symbol).description === 'kUseStdout'
      const [likely, other] = toStdout ? (['info', 'debug'] as const) : (['error', 'warn'] as const)
      const text = withoutColour(String(args[1]))
      // In Node 20 both methods are one function, so not even the stack tells which was called.
      const { prototype } = nodeConsole.Console
      if (prototype[likely] === prototype[other]) record(likely, text, {}, other)
      else record(calledMethod() === other ? other : likely, text, {})
    }
    return original.apply(self, args)
  })
}

function calledMethod(): string | undefined {
  return new Error().stack?.match(/(\w+) \(node:internal\/console\/constructor/)?.[1]
}

function record(level: string, text: string, fields: Record<string, unknown>, otherLevel?: string): void {
  if (isLoggerOutput(text)) return
  publish({
    record: { level, message: withoutColour(text), fields, logger: 'console', formatted: text },
    levels: standardLevels,
    names: ['console'],
    source: state.source,
    otherLevel,
  })
}

export function recogniseConsole(logger: object): KnownLogger | undefined {
  if (![globalThis.console, proxyTargets.get(globalThis.console), nodeConsole].includes(logger))
    return undefined
  const { source } = state
  return {
    source,
    levelHolder: source,
    levels: standardLevels,
    silent: false,
    enables: () => true,
    lower: () => () => {},
  }
}
