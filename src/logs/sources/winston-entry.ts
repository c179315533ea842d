import { withoutColour } from '../../normalize/output.js'
import { getOrCreate } from '../../support/multimap.js'
import { type Levels, reversed } from '../levels.js'
import { type LogEntry, snapshot } from '../record.js'

/** winston's object for one log call, which its formats and transports receive. */
export type Info = Record<string | symbol, unknown>

export interface Format {
  readonly options?: unknown
  transform(info: Info, options?: unknown): Info | false | undefined
}

export interface Transport {
  readonly level?: string
  readonly format?: Format
}

export interface Winston {
  level: string
  silent?: boolean | undefined
  readonly levels: Record<string, number>
  readonly format: Format
  readonly transports: readonly Transport[]
  readonly defaultMeta?: unknown
  write(info: Info): unknown
}

const LEVEL = Symbol.for('level')
const MESSAGE = Symbol.for('message')

const levelOf = (info: Info): string => String(info[LEVEL] ?? info.level)

function accepts(logger: Winston, threshold: string | undefined, info: Info): boolean {
  return !threshold || (logger.levels[threshold] as number) >= (logger.levels[levelOf(info)] as number)
}

/** winston filters in its transports, each of which may be set lower than the logger. */
export function isEnabled(logger: Winston, info: Info): boolean {
  if (logger.silent) return false
  return (
    accepts(logger, logger.level, info) ||
    logger.transports.some(({ level }) => level && accepts(logger, level, info))
  )
}

/** Picks the transport whose format gives the record's text, provided that every transport has a format. */
export function formattingTransport(logger: Winston, info: Info): Transport | undefined {
  const { transports } = logger
  if (transports.some(({ format }) => !format)) return undefined
  return transports.find(({ level }) => accepts(logger, level, info)) ?? transports[0]
}

/** Formats a copy, since formats change their input. An error is ignored: winston will throw it itself. */
export function formatCopy(format: Format, info: Info): Info | false | undefined {
  const copy = Object.create(Object.getPrototypeOf(info), Object.getOwnPropertyDescriptors(info))
  for (const key of Object.keys(info)) Reflect.set(copy, key, snapshot(info[key]))
  copy[LEVEL] = levelOf(info)
  try {
    return format.transform(copy, format.options)
  } catch {
    return info
  }
}

/** The parts of a log call that are saved before a format can change them. */
export interface RawCall {
  readonly level: string
  readonly message: unknown
  readonly keys: readonly string[]
}

export const saveRawCall = (info: Info): RawCall => ({
  level: levelOf(info),
  message: info.message,
  keys: Object.keys(info),
})

export function textOf(message: unknown): string {
  if (typeof message === 'string') return withoutColour(message)
  return message === undefined
    ? ''
    : process.getBuiltinModule('node:util').inspect(message, { breakLength: Infinity })
}

/** Builds the entry from `info` after the formats have run, so it is interpolated and redacted. */
export function toEntry(source: Winston, ownNames: readonly string[], call: RawCall, info: Info): LogEntry {
  const added = (key: string): boolean => !call.keys.includes(key)
  const automatic = ['level', 'message', ...['timestamp', 'ms', 'label'].filter(added)]
  const fields = snapshot(
    Object.fromEntries(Object.entries(info).filter(([key]) => !automatic.includes(key))),
  )
  const names = [
    ...ownNames,
    ...(added('label') && typeof info.label === 'string' ? [info.label] : []),
    'winston',
  ]

  // A format such as `logstash` moves the message into its line, and deletes it.
  const given = textOf(call.message)
  const final = 'message' in info ? textOf(info.message) : given
  // `align` and `padLevels` only indent the message.
  const message = final.trimStart() === given.trimStart() ? given : final
  const formatted = String(info[MESSAGE] ?? message)
  return {
    record: { level: call.level, message, fields, logger: names[0] as string, formatted },
    levels: levelsOf(source),
    names,
    source,
  }
}

const levelsCache = new WeakMap<object, Levels>()

export function levelsOf({ levels }: Winston): Levels {
  return getOrCreate(levelsCache, levels, () => reversed(levels))
}
