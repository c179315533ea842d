// pino announces every line on a tracing channel, whichever logger made it and wherever it goes.

import { GoldenError, orUndefined } from '../../support/errors.js'
import { findSymbol, patchMethod, type Undo } from '../../support/monkey-patch.js'
import { getOrCreate } from '../../support/multimap.js'
import { parseJson, toJson } from '../../support/real-json.js'
import { isPlainObject } from '../../support/user-values.js'
import { type Levels, reversed } from '../levels.js'
import { type LogEntry, namesIn } from '../record.js'
import type { KnownLogger } from './known-logger.js'
import { publish, whilePrinting } from './publish.js'

const channels = process.getBuiltinModule('node:diagnostics_channel')

interface Pino {
  level: string
  readonly version?: string
  readonly levels: { readonly labels: Record<number, string>; readonly values: Record<string, number> }
  isLevelEnabled(level: string): boolean
}

interface PinoLineEvent {
  readonly instance: Pino
  readonly arguments: { 0: object | undefined; 2: number; 3: string }
  readonly result?: string
}

function pinoInternal<Value>(logger: object, name: string): Value | undefined {
  const key = findSymbol(logger, `pino.${name}`)
  return key && Reflect.get(logger, key)
}

export function observePino(): Undo {
  const onLine = (line: unknown): void => publishOnWrite(line as PinoLineEvent)
  channels.subscribe('tracing:pino_asJson:end', onLine)
  return () => void channels.unsubscribe('tracing:pino_asJson:end', onLine)
}

/** Records a line when pino writes it, which is next. Until then a `streamWrite` hook may redact it. */
function publishOnWrite(line: PinoLineEvent): void {
  const { instance, result } = line
  if (result === undefined) return
  const stream = pinoInternal<object>(instance, 'stream')
  if (!stream || !Object.isExtensible(stream)) {
    publish(toEntry(line, result))
    return
  }
  const undo = patchMethod(stream, 'write', (write, self, args) => {
    undo()
    const entry = toEntry(line, String(args[0]))
    publish(entry)
    return whilePrinting(entry.record.message, () => write.apply(self, args))
  })
}

function toEntry({ instance, arguments: call, result }: PinoLineEvent, written: string): LogEntry {
  const { 0: data, 2: number, 3: time } = call
  const messageKey = pinoInternal<string>(instance, 'messageKey') ?? 'msg'
  const { [messageKey]: message = '', ...fields } = parseObject(written) ??
    parseObject(result) ?? { [messageKey]: written }

  // Formatters may rename the level and time keys, so read their names from the start of pino's line.
  const opening = `${pinoInternal<Record<number, string>>(instance, 'lsCache')?.[number]}${time}}`
  const automatic = Object.keys(parseObject(opening.replace(/^\{,/, '{')) ?? { level: 0, time: 0 })
  automatic.push('name')
  if (fields.pid === process.pid) automatic.push('pid')
  if (fields.hostname === process.getBuiltinModule('node:os').hostname()) automatic.push('hostname')
  for (const key of automatic) if (!data || !Object.hasOwn(data, key)) delete fields[key]

  const names = [...namesOf(instance), 'pino']
  return {
    record: {
      level: instance.levels.labels[number] ?? String(number),
      message: typeof message === 'string' ? message : toJson(message),
      fields,
      logger: names[0] as string,
      formatted: written.replace(/\r?\n$/, ''),
    },
    levels: levelsOf(instance),
    names,
    source: instance,
  }
}

function parseObject(json: string | undefined): Record<string, unknown> | undefined {
  const value: unknown = orUndefined(() => parseJson(json ?? ''))
  return isPlainObject(value) ? value : undefined
}

/** Lists the names in the logger's own bindings, then those in its parent's, and so on. */
function namesOf(logger: Pino): string[] {
  const bindings = pinoInternal<string>(logger, 'chindings')
  if (bindings === undefined) return []
  const inherited = namesOf(Object.getPrototypeOf(logger))
  const own = namesIn(parseObject(`{${bindings.slice(1)}}`)).filter((name) => !inherited.includes(name))
  return [...own, ...inherited]
}

const levelsCache = new WeakMap<object, Levels>()

function levelsOf(logger: Pino): Levels {
  return getOrCreate(levelsCache, logger.levels, () => {
    const { silent: _, ...values } = logger.levels.values
    const enables = pinoInternal<(level: number, threshold: number) => boolean>(logger, 'levelComp')
    return enables?.(2, 1) === false ? reversed(values) : new Map(Object.entries(values))
  })
}

export function recognisePino(candidate: object): KnownLogger | undefined {
  const asJson = pinoInternal<unknown>(candidate, 'asJson')
  if (typeof asJson !== 'function') return undefined
  const logger = candidate as Pino
  if (!String(asJson).includes('traceSync')) {
    throw new GoldenError(
      `This logger comes from pino ${logger.version}, which does not announce its lines, so they cannot be observed. ` +
        'Upgrade to pino 10, or give it a destination that calls logs.add(record).',
    )
  }
  const levels = levelsOf(logger)
  return {
    source: logger,
    levelHolder: logger,
    levels,
    silent: logger.level === 'silent',
    enables: (level) => !levels.has(level) || logger.isLevelEnabled(level),
    lower: (level) => lower(logger, level),
  }
}

function lower(logger: Pino, level: string): Undo {
  if (logger.isLevelEnabled(level)) return () => {}
  const before = { level: logger.level, keys: new Set(Reflect.ownKeys(logger)) }
  logger.level = level
  const added = Reflect.ownKeys(logger).filter((key) => !before.keys.has(key))
  return () => {
    logger.level = before.level
    // A child that had no level of its own goes back to following its parent's.
    for (const key of added) Reflect.deleteProperty(logger, key)
  }
}
