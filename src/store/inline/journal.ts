// Without the plugin nothing happens at the end of a run, so each test file writes its own inline goldens. In the
// journal of a source, its users hear of each other. A worker is not told where a run begins, so what a user needs
// counts until it runs again, or Vitest ends.
import { dirname, join } from 'node:path'
import { type GoldenError, orRefusal } from '../../support/errors.js'
import { existsSync } from '../../support/real-fs.js'
import { digestOf } from '../../support/real-node.js'
import { baseOf, placeOf, type Target, type Write, writeAll } from '../batch.js'
import { fromHere } from '../files.js'
import { withLock } from '../lock.js'
import { announceWrite, isOwnWrite, readState, STATE_DIR, writeState } from '../state-directory.js'
import { cannotRecord, type LiteralAddress, sharedBy } from './find-literal.js'
import { SourceFile } from './source-file.js'

/** What a user needs a literal to say. */
export interface Need extends Target {
  readonly literal: LiteralAddress
  /** Undefined if it needs the golden as it is. */
  readonly content: string | undefined
}

/** One test file in one project. */
export interface User {
  readonly name: string
  readonly testFile: string
  /** Tells its Vitest process from others. */
  readonly host: string
  readonly watching: boolean
}

interface CallState {
  /** By the name of each user. */
  readonly needs: Record<string, { readonly digest: string | null; readonly testFile: string }>
  /** Set by a write, until one who agreed to it runs again: the code before, and the digest of the golden after. */
  undo?: { readonly code: string; readonly written: string } | undefined
}

type Calls = Record<string, CallState>

const IN_WATCH_MODE =
  '. Without the plugin, watch mode goes by the last run of each, and writes once they all agree. If one no longer calls it, restart Vitest'

/** Whether the file is as a journal last wrote it in watch mode. */
export function isJournalsWrite(path: string): boolean {
  return isOwnWrite(packageOf(path), path)
}

/** Users may differ in their roots, so the place of a journal depends on its source alone. */
function packageOf(source: string): string {
  for (let above = dirname(source); above !== dirname(above); above = dirname(above))
    if (existsSync(join(above, 'package.json'))) return above
  return dirname(source)
}

export class Journal {
  readonly #package: string
  readonly #file: string

  /** `source` is a path. */
  constructor(
    private readonly source: string,
    private readonly user: User,
  ) {
    this.#package = packageOf(source)
    this.#file = join(this.#package, STATE_DIR, 'inline', `${digestOf(source).slice(0, 16)}.json`)
  }

  /** Replaces what the user needed before. Returns the needs that cannot be met. */
  enter(needs: readonly Need[]): Map<Need, GoldenError> {
    if (needs.length === 0 && !existsSync(this.#file)) return new Map()
    const { name, testFile } = this.user
    return this.#change((calls) => {
      this.#forget(calls)
      for (const need of needs) {
        const digest = need.content === undefined ? need.base : digestOf(need.content)
        callIn(calls, need).needs[name] = { digest, testFile }
      }
      return this.#conflicts(calls, needs)
    })
  }

  /** Writes what all who have entered agree on, and takes back what they do not. Returns what `enter` did not foresee. */
  settle(needs: readonly Need[], refused: ReadonlyMap<Need, GoldenError>): GoldenError[] {
    if (needs.length === 0) return []
    return this.#change((calls) => {
      const conflicts = this.#conflicts(calls, needs)
      const failure = orRefusal(() => this.#takeBack(calls, [...conflicts.keys()]))
      const open = needs.filter((need) => !refused.has(need))
      const writes = open.filter(
        (need): need is Need & Write => need.content !== undefined && !conflicts.has(need),
      )
      return [failure, ...open.map((need) => conflicts.get(need)), ...this.#write(calls, writes)].filter(
        (error) => error !== undefined,
      )
    })
  }

  #forget(calls: Calls): void {
    const { name, watching } = this.user
    const testFiles = Object.values(calls).flatMap(({ needs }) =>
      Object.values(needs).map(({ testFile }) => testFile),
    )
    const gone = [...new Set(testFiles)].filter((testFile) => !existsSync(testFile))
    for (const [key, call] of Object.entries(calls)) {
      const again = name in call.needs
      if (again) call.undo = undefined
      // Watch mode reruns only some users. Otherwise a second run is a new beginning.
      for (const [user, { testFile }] of Object.entries(call.needs))
        if (user === name || (again && !watching) || gone.includes(testFile)) delete call.needs[user]
      if (Object.keys(call.needs).length === 0) delete calls[key]
    }
  }

  /** One who needs the golden as it is hears of a conflict only if it falls to them to take a write back. */
  #conflicts(calls: Calls, needs: readonly Need[]): Map<Need, GoldenError> {
    const conflicts = new Map<Need, GoldenError>()
    for (const need of needs) {
      const call = callIn(calls, need)
      if (
        new Set(Object.values(call.needs).map(({ digest }) => digest)).size <= 1 ||
        (need.content === undefined && !call.undo)
      )
        continue
      const cause = sharedBy(Object.keys(call.needs)) + (this.user.watching ? IN_WATCH_MODE : '')
      conflicts.set(need, cannotRecord(cause, placeOf(need)))
    }
    return conflicts
  }

  #write(calls: Calls, writes: readonly (Need & Write)[]): GoldenError[] {
    const sources = new Map<string, SourceFile>()
    const refused = writeAll(writes, this.#announce, sources)
    for (const write of writes.filter((one) => !refused.has(one))) {
      const code = (sources.get(this.source) as SourceFile).codeAt(write.literal)
      callIn(calls, write).undo ??= { code, written: digestOf(write.content) }
    }
    return [...refused.values()]
  }

  #takeBack(calls: Calls, needs: readonly Need[]): undefined {
    const rewritten = needs.filter((need) => callIn(calls, need).undo)
    if (rewritten.length === 0) return
    const source = new SourceFile(this.source, fromHere(this.source))
    for (const need of rewritten) {
      const call = callIn(calls, need)
      // Otherwise it has been edited by hand since.
      if (baseOf(source.storeAt(need.literal, placeOf(need).line).read()) === call.undo?.written)
        source.restore(need.literal, call.undo.code)
      call.undo = undefined
    }
    source.save(this.#announce)
  }

  readonly #announce = (path: string, content: string): void => {
    if (this.user.watching) announceWrite(this.#package, path, content)
  }

  #change<Result>(change: (calls: Calls) => Result): Result {
    const { host } = this.user
    // The lock of a Vitest that was killed holds up no other.
    return withLock(`${this.#file}.${digestOf(host).slice(0, 8)}.lock`, () => {
      const stored = readState<{ host: string; calls: Calls }>(this.#file)
      const calls = stored?.host === host ? stored.calls : {}
      const result = change(calls)
      writeState(this.#package, this.#file, JSON.stringify({ host, calls }))
      return result
    })
  }
}

function callIn(calls: Calls, { literal: { frame, index } }: Need): CallState {
  const key = `${index} ${frame.slice(0, 16)}`
  calls[key] ??= { needs: {} }
  return calls[key]
}
