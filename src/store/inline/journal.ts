// Without the plugin nothing happens at the end of a run, so each test file writes its own inline goldens. In the
// journal of a source, the projects and test files of one run hear of each other, and a rerun hears of its cause.
import { join } from 'node:path'
import { type GoldenError, orRefusal } from '../../support/errors.js'
import { existsSync } from '../../support/real-fs.js'
import { digestOf } from '../../support/real-node.js'
import { baseOf, placeOf, type Target, type Write, writeAll } from '../batch.js'
import { fromHere, readIfExists } from '../files.js'
import { withLock } from '../lock.js'
import { STATE_DIR, writeState } from '../state-directory.js'
import { cannotRecord, type LiteralAddress, sharedBy } from './find-literal.js'
import { SourceFile } from './source-file.js'

/** What a test file needs a literal to say. */
export interface Need extends Target {
  readonly literal: LiteralAddress
  /** Undefined if it needs the golden as it is. */
  readonly content: string | undefined
}

/** One test file in one project. */
export interface User {
  readonly name: string
  /** Tells its Vitest process from others. */
  readonly host: string
  readonly watching: boolean
}

interface CallState {
  /** The digest of what each user needs. */
  readonly needs: Record<string, string | null>
  /** Once it is rewritten: its code before, and the digest of the golden after. */
  undo?: { readonly code: string; readonly written: string } | undefined
}

interface Run {
  readonly host: string
  readonly users: string[]
  /** Those that the watcher reruns because the run before wrote the source. */
  readonly echoes: readonly string[]
  readonly calls: Record<string, CallState>
  /** The digest of the source as this run last wrote it. */
  written?: string
}

const ECHO =
  'this run was caused by an update of the file, and a further one could loop. Press u to update again. For output that varies, run npx vitest-golden learn'

export class Journal {
  readonly #file: string

  /** `directory` holds the state directory, and `source` is a path. */
  constructor(
    private readonly directory: string,
    private readonly source: string,
    private readonly user: User,
  ) {
    this.#file = join(directory, STATE_DIR, 'inline', `${digestOf(source).slice(0, 16)}.json`)
  }

  /** Tells the others. Returns the needs that cannot be met. */
  enter(needs: readonly Need[]): Map<Need, GoldenError> {
    if (needs.length === 0 && !existsSync(this.#file)) return new Map()
    return this.#change((last) => {
      const { name, watching } = this.user
      const run = last.users.includes(name) ? this.#runAfter(last) : last
      run.users.push(name)
      const refused = new Map<Need, GoldenError>()
      for (const need of needs) {
        const call = callIn(run, need)
        call.needs[name] = need.content === undefined ? need.base : digestOf(need.content)
        const echoes = watching && need.content !== undefined && run.echoes.includes(name)
        const refusal = conflictOf(need, call) ?? (echoes ? cannotRecord(ECHO, placeOf(need)) : undefined)
        if (refusal) refused.set(need, refusal)
      }
      return [run, refused]
    })
  }

  /** Writes what all who have entered agree on, and takes back what they do not. Returns what was refused. */
  settle(needs: readonly Need[], refusedBefore: ReadonlyMap<Need, GoldenError>): GoldenError[] {
    if (needs.length === 0) return []
    return this.#change((run) => {
      const note = (_: string, content: string): void =>
        void Object.assign(run, { written: digestOf(content) })
      const conflicts = new Map(needs.map((need) => [need, conflictOf(need, callIn(run, need))]))
      const contested = needs.filter((need) => conflicts.get(need))
      const failure = orRefusal(() => this.#takeBack(run, contested, note))
      const writes = needs.filter(
        (need): need is Need & Write =>
          need.content !== undefined && !conflicts.get(need) && !refusedBefore.has(need),
      )
      const late = contested.filter((need) => !refusedBefore.has(need)).map((need) => conflicts.get(need))
      return [run, [failure, ...late, ...this.#write(run, writes, note)].filter((one) => one !== undefined)]
    })
  }

  #write(run: Run, writes: readonly (Need & Write)[], note: Note): GoldenError[] {
    const sources = new Map<string, SourceFile>()
    const refused = writeAll(writes, note, sources)
    for (const write of writes.filter((one) => !refused.has(one))) {
      const code = (sources.get(this.source) as SourceFile).codeAt(write.literal)
      callIn(run, write).undo ??= { code, written: digestOf(write.content) }
    }
    return [...refused.values()]
  }

  #takeBack(run: Run, needs: readonly Need[], note: Note): undefined {
    const rewritten = needs.filter((need) => callIn(run, need).undo)
    if (rewritten.length === 0) return
    const source = new SourceFile(this.source, fromHere(this.source))
    for (const need of rewritten) {
      const call = callIn(run, need)
      // Otherwise it has been edited by hand since.
      if (baseOf(source.storeAt(need.literal, placeOf(need).line).read()) === call.undo?.written)
        source.restore(need.literal, call.undo.code)
      call.undo = undefined
    }
    source.save(note)
  }

  /** A worker is not told when the watcher starts another run, but each user comes once in a run. */
  #runAfter({ host, users, written }: Run): Run {
    const isOurs = written === digestOf(readIfExists(this.source, fromHere(this.source)) ?? '')
    return { host, users: [], echoes: isOurs ? users : [], calls: {} }
  }

  #change<Result>(change: (run: Run) => [Run, Result]): Result {
    const { host } = this.user
    // The lock of a run that was killed holds up no other.
    return withLock(`${this.#file}.${digestOf(host).slice(0, 8)}.lock`, () => {
      const stored = this.#read()
      const [run, result] = change(
        stored?.host === host ? stored : { host, users: [], echoes: [], calls: {} },
      )
      writeState(this.directory, this.#file, JSON.stringify(run))
      return result
    })
  }

  #read(): Run | undefined {
    try {
      return JSON.parse(String(readIfExists(this.#file, STATE_DIR))) as Run
    } catch {
      return undefined
    }
  }
}

type Note = (path: string, content: string) => void

function callIn({ calls }: Run, { literal: { frame, index } }: Need): CallState {
  const key = `${index} ${frame.slice(0, 16)}`
  calls[key] ??= { needs: {} }
  return calls[key]
}

/** One who needs the golden as it is hears of a conflict only if it falls to them to take a write back. */
function conflictOf(need: Need, { needs, undo }: CallState): GoldenError | undefined {
  const differ = new Set(Object.values(needs)).size > 1
  return differ && (need.content !== undefined || undo)
    ? sharedBy(Object.keys(needs), placeOf(need))
    : undefined
}
