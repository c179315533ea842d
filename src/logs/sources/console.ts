import { withoutColour } from '../../normalize/output.js'
import {
  type Around,
  findSymbol,
  type Method,
  patchMethod,
  patchProperty,
  type Undo,
} from '../../support/monkey-patch.js'
import { processWide } from '../../support/process-wide.js'
import { isPlainObject } from '../../support/user-values.js'
import { standardLevels } from '../levels.js'
import { snapshot } from '../record.js'
import type { KnownLogger } from './known-logger.js'
import { isEcho, publish } from './publish.js'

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

/**
 * The source of every console record: under Vitest, the global console and `node:console` are two objects.
 */
const state = processWide('console', () => ({ source: {}, inCall: false }))

/** The console behind each stand-in for the global one. */
const standIns = new WeakMap<object, object>()

export function observeConsole(): Undo[] {
  const patches = [...new Set<object>([globalThis.console, nodeConsole])].flatMap((console) => [
    ...Object.entries(methodLevels).map(([method, level]) => patchMethod(console, method, recording(level))),
    observeBoundMethods(console),
  ])
  return [...patches, observeLaterSpies()]
}

function recording(level: string): Around {
  return (original, self, args) => {
    // `trace` calls `error`, and a user's mock may call anything.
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

/**
 * A spy that the test puts on the console replaces the patch above. If it is silent, only its lookup shows
 * the call.
 */
function observeLaterSpies(): Undo {
  const wrapped = new WeakMap<Method, Method>()
  const value = new Proxy(globalThis.console, {
    get(console, key): unknown {
      const method = Reflect.get(console, key) as Method
      if (!Object.hasOwn(methodLevels, key) || !Reflect.get(method ?? {}, '_isMockFunction')) return method
      const apply = recording(methodLevels[key as keyof typeof methodLevels])
      if (!wrapped.has(method)) wrapped.set(method, new Proxy(method, { apply }))
      return wrapped.get(method)
    },
  })
  standIns.set(value, globalThis.console)
  return patchProperty(globalThis, 'console', { value, writable: true })
}

/**
 * A method taken earlier, as in `const { warn } = console`, passes the patches above but still arrives here.
 */
function observeBoundMethods(console: object): Undo {
  const key = findSymbol(console, 'kWriteToConsole')
  if (!key) return () => {}
  return patchMethod(console, key, (original, self, args) => {
    if (!state.inCall) {
      const toStdout = (args[0] as symbol).description === 'kUseStdout'
      const [likely, other] = toStdout ? (['info', 'debug'] as const) : (['error', 'warn'] as const)
      const text = withoutColour(String(args[1]))
      // In Node 20 each such pair is a single function, so not even the stack tells them apart.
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

function record(level: string, text: string, fields: Record<string, unknown>, orLevel?: string): void {
  if (isEcho(text)) return
  publish({
    record: { level, message: withoutColour(text), fields, logger: 'console', formatted: text },
    levels: standardLevels,
    names: ['console'],
    source: state.source,
    orLevel,
  })
}

export function recogniseConsole(logger: object): KnownLogger | undefined {
  if (![globalThis.console, standIns.get(globalThis.console), nodeConsole].includes(logger)) return undefined
  const { source } = state
  return {
    source,
    holder: source,
    levels: standardLevels,
    silent: false,
    observed: true,
    enables: () => true,
    lower: () => () => {},
  }
}
