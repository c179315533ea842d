import { createRequire } from 'node:module'
import { GoldenError } from '../support/errors.js'
import { sharedPatches, type Undo, undoAll } from '../support/monkey-patch.js'
import { processWide } from '../support/process-wide.js'
import { quote } from '../support/safe-text.js'
import { describeValue } from '../support/user-values.js'
import { standardName } from './levels.js'
import { observeConsole, recogniseConsole } from './sources/console.js'
import type { KnownLogger } from './sources/known-logger.js'
import { observePino, recognisePino } from './sources/pino.js'
import { findLoadedWinston, observeWinston, recogniseWinston } from './sources/winston.js'

const usePatches = sharedPatches('logs', () => [...observeConsole(), observePino(), ...observeWinston()])

export function observeSources(): Undo {
  const release = usePatches()
  findLoadedWinston()
  return release
}

export function hasLoggerLibrary(): boolean {
  return Object.keys(createRequire(import.meta.url).cache).some((path) =>
    /[\\/](?:pino|winston)\.js$/.test(path),
  )
}

export function tryRecognise(logger: object): KnownLogger | undefined {
  return recogniseConsole(logger) ?? recognisePino(logger) ?? recogniseWinston(logger)
}

export function recognise(member: string, logger: unknown): KnownLogger {
  const known =
    (typeof logger === 'object' || typeof logger === 'function') && logger !== null
      ? tryRecognise(logger)
      : undefined
  if (known) return known
  throw new GoldenError(
    `${member}() cannot observe ${describeValue(logger)}: it is not the console, a pino logger or a winston logger. ` +
      'Pass the logger that it wraps, or have it call logs.add({ level, message }).',
  )
}

interface Watches {
  readonly requests: Set<{ readonly level: string }>
  readonly undos: Undo[]
}

const watched = processWide('watched', () => new WeakMap<object, Watches>())

/** Lowers a logger's level until the returned function is called. */
export function lowerLevel(logger: KnownLogger, level: string | undefined): Undo {
  const request = { level: resolveLevel(logger, level) }
  const watches = watched.get(logger.levelHolder) ?? { requests: new Set(), undos: [] }
  watched.set(logger.levelHolder, watches)
  watches.requests.add(request)
  watches.undos.push(logger.lower(request.level))
  return () => {
    // Concurrent tests may watch one logger and end in any order, so apply the remaining requests afresh.
    watches.requests.delete(request)
    undoAll(watches.undos)
    for (const other of watches.requests) watches.undos.push(logger.lower(other.level))
  }
}

/** Gives the logger's own name for `level`, or its lowest level if none is asked for. */
function resolveLevel({ levels }: KnownLogger, level: string | undefined): string {
  if (level !== undefined && levels.has(level)) return level
  const names = [...levels].sort((a, b) => a[1] - b[1]).map(([name]) => name)
  const found = level === undefined ? names[0] : names.find((name) => standardName(name) === level)
  if (found !== undefined) return found
  throw new GoldenError(
    `This logger has no level ${quote(String(level))}. Its levels are ${names.join(', ')}.`,
  )
}
