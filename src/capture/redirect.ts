import { GoldenError } from '../support/errors.js'
import { type Undo, undoAll } from '../support/monkey-patch.js'
import { closeSync, fstatSync, openSync, readFileSync, writeFileSync } from '../support/real-fs.js'
import { type Libc, loadLibc } from './libc.js'
import { claim, type Owner, onRequest } from './owner.js'
import { keepPinoInOrder } from './pino-order.js'
import { openNameless } from './spool.js'

/** Points descriptors elsewhere for one test, and back while anything else runs. */
export class Redirect {
  readonly #libc: Libc
  readonly #moved = new Map<number, { readonly saved: number; readonly to: number }>()
  readonly #undos: Undo[]
  #suspensions = 0
  #input: number | undefined

  constructor(owner: Owner) {
    if (owner.concurrent) {
      throw new GoldenError(
        'Descriptor capture cannot work in a concurrent test: a descriptor does not say which test wrote to it. ' +
          "Run the test without `concurrent`, or use the `capture` fixture (option capture: 'sys').",
      )
    }
    this.#libc = loadLibc()
    // A write left waiting on a full pipe would go out later, to wherever the descriptor leads by then.
    for (const stream of [process.stdout, process.stderr]) Reflect.get(stream, '_handle')?.setBlocking?.(true)
    this.#undos = [keepPinoInOrder(), ...this.#stepAsideForOthers(owner)]
  }

  move(fd: number, to: number): void {
    this.#libc.flush()
    this.#moved.set(fd, { saved: this.#moved.get(fd)?.saved ?? this.#libc.dup(fd), to })
    if (this.#suspensions === 0) this.#libc.dup2(to, fd)
  }

  /** Descriptor 0 gives these bytes. With none it is write-only, so that a read fails instead of waiting. */
  input(bytes?: Uint8Array): void {
    const previous = this.#input
    if (bytes) {
      const [writer, reader] = openNameless('a+', 'r') as [number, number]
      writeFileSync(writer, bytes)
      closeSync(writer)
      this.#input = reader
    } else this.#input = openSync('/dev/null', 'w')
    this.move(0, this.#input)
    if (previous !== undefined) closeSync(previous)
  }

  /**
   * Whether anything has read from descriptor 0. Finding out uses that input up, so new input must follow.
   */
  inputWasRead(): boolean {
    if (this.#input === undefined) return false
    const { size } = fstatSync(this.#input)
    return size > 0 && readFileSync(this.#input).length < size
  }

  flush(): void {
    this.#libc.flush()
  }

  suspend(): void {
    if (this.#suspensions++ === 0) for (const [fd, { saved }] of this.#moved) this.#libc.dup2(saved, fd)
  }

  resume(): void {
    if (--this.#suspensions === 0) for (const [fd, { to }] of this.#moved) this.#libc.dup2(to, fd)
  }

  restore(): void {
    undoAll(this.#undos)
    this.suspend()
    for (const { saved } of this.#moved.values()) closeSync(saved)
    this.#moved.clear()
    if (this.#input !== undefined) closeSync(this.#input)
  }

  /** An earlier test's timer may write straight to a descriptor, so its callbacks get the real ones. */
  #stepAsideForOthers(owner: Owner): Undo[] {
    const outer: boolean[] = []
    let aside = false
    const setAside = (wanted: boolean): void => {
      if (wanted === aside) return
      aside = wanted
      if (wanted) this.suspend()
      else this.resume()
    }
    const judge = (): void => setAside(claim(owner) === 'other')
    const hook = process.getBuiltinModule('node:async_hooks').createHook({
      before() {
        outer.push(aside)
        judge()
      },
      after: () => setAside(outer.pop() ?? false),
    })
    hook.enable()
    return [() => void hook.disable(), onRequest(judge)]
  }
}
