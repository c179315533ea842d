// One call that holds an inline golden, while a test file runs. Its source is not touched until all the rows that
// share it have been heard, so what a test records is only a proposal.

import { resolve } from 'node:path'
import type { Settings } from '../../../check/settings.js'
import { checkStored } from '../../../check/stored-golden.js'
import { isText } from '../../../store/decode.js'
import { fixedStore, type GoldenStore } from '../../../store/golden-store.js'
import {
  cannotRecord,
  findLiteral,
  inlineName,
  type LiteralAddress,
  type RunningCall,
} from '../../../store/inline/find-literal.js'
import { goldenIn } from '../../../store/inline/literal-text.js'
import { OWN_METHODS } from '../../../store/inline/source-calls.js'
import { sourceAsLoaded } from '../../../store/inline/source-file.js'
import { GoldenError, type Origin, orRefusal } from '../../../support/errors.js'
import { once } from '../../../support/once.js'
import { quote } from '../../../support/safe-text.js'
import type { CallSite } from '../../internals/source-maps.js'
import { rootDir } from '../../internals/worker-state.js'
import type { Test } from '../attempt.js'
import { shownPath } from '../project.js'

export type TracedCall = RunningCall & Pick<CallSite, 'original'>

/** A text that the golden must fit. */
export interface Row {
  readonly task: Test
  readonly actual: string | Buffer
  readonly settings: Settings
}

export class InlineSite implements GoldenStore {
  readonly name: string
  /** That of its source. */
  readonly path: string
  readonly origin: Origin
  readonly original: Buffer | undefined
  proposal: Buffer | undefined
  /** What the last failure left for review. */
  pending: Buffer | undefined
  #conflict: GoldenError | undefined
  readonly #rows = new Map<Test, { retry: number; passed: Row[]; failed?: Row | undefined }>()
  readonly #found: () => ReturnType<typeof findLiteral> | GoldenError

  constructor(readonly call: TracedCall) {
    const file = shownPath(call.file)
    const path = resolve(rootDir(), call.file)
    this.name = inlineName(call)
    this.path = path
    this.original = call.golden === undefined ? undefined : Buffer.from(goldenIn(call.golden).text)
    this.#found = once(() =>
      orRefusal(() => {
        const original = call.original(OWN_METHODS)
        return findLiteral(original.source ?? sourceAsLoaded(path, file), call, file, original)
      }),
    )
    const linesAbove = (): number | undefined => {
      const found = this.#found()
      return found instanceof GoldenError ? undefined : found.linesAbove()
    }
    this.origin = { name: shownPath(this.name), file, linesAbove }
  }

  /** Undefined where the literal cannot be rewritten. */
  get address(): LiteralAddress | undefined {
    const found = this.#found()
    return found instanceof GoldenError ? undefined : found.address
  }

  /** Whether the call can still be found after a write to its file. Only Vite keeps a copy of what ran. */
  get keepsSource(): boolean {
    return this.call.original(OWN_METHODS).source !== undefined
  }

  get tasks(): Test[] {
    return [...this.#rows.keys()]
  }

  get fails(): boolean {
    return [...this.#rows.values()].some(({ failed }) => failed)
  }

  read(): Buffer | undefined {
    return this.proposal ?? this.original
  }

  write(content: string | Uint8Array): void {
    this.proposal = this.original?.equals(Buffer.from(content)) ? undefined : Buffer.from(content)
  }

  remove(): void {
    this.proposal = undefined
  }

  /** A row that has failed is forgotten when its test tries again, as `vi.waitFor` does. */
  hold(row: Row, passed: boolean): void {
    const rows = this.#rowsOf(row.task)
    rows.failed = passed ? undefined : row
    if (passed) rows.passed.push(row)
  }

  /** Why the literal cannot be given this content, if `task` is the one that asks. */
  refusalOf(content: string | Buffer, task?: Test): GoldenError | undefined {
    const found = this.#found()
    if (found instanceof GoldenError) return found
    const refusal = (cause: string): GoldenError =>
      cannotRecord(cause, { file: shownPath(this.call.file), line: this.call.line })
    if (typeof content !== 'string' && !isText(content))
      return refusal('the output is not text, and a literal cannot hold it. Use a golden file')
    if (task) this.#rowsOf(task).failed = undefined
    if (this.#conflict) return this.#conflict

    const fits = ({ actual, settings }: Row): boolean =>
      orRefusal(() => checkStored(fixedStore(content), actual, settings).pass) === true
    const other = [...this.#rows.values()]
      .flatMap(({ passed, failed }) => [...passed, ...(failed ? [failed] : [])])
      .find((row) => !fits(row))
    if (!other) return undefined
    const where = other.task === task ? 'an earlier time round' : `the test ${quote(other.task.name)}`
    this.#conflict = refusal(
      `the rows that share this call need different goldens, as in ${where}. Pass what differs in vars, or give each row a golden file`,
    )
    return this.#conflict
  }

  #rowsOf(task: Test): { passed: Row[]; failed?: Row | undefined } {
    const retry = task.result?.retryCount ?? 0
    const known = this.#rows.get(task)
    const rows = known?.retry === retry ? known : { retry, passed: [] }
    this.#rows.set(task, rows)
    return rows
  }
}
