import { GoldenError } from '../support/errors.js'
import { type Undo, undoAll } from '../support/monkey-patch.js'
import { closeSync, fstatSync, openSync, readFileSync, writeFileSync } from '../support/real-fs.js'
import { type Libc, loadLibc } from './libc.js'
import { onRequest, ownershipOf, type TestScope } from './owner.js'
import { keepPinoInOrder } from './pino-order.js'
import { openDeletedFile } from './spool.js'

/** Redirects file descriptors for one test, and points them back while another test's code runs. */
export class Redirect {
  readonly #libc: Libc
  readonly #moved = new Map<number, { readonly saved: number; readonly to: number }>()
  readonly #undos: Undo[]
  #suspensions = 0
  #input: number | undefined

  constructor(owner: TestScope) {
    if (owner.concurrent) {
      throw new GoldenError(
        'Descriptor capture cannot work in a concurrent test: a descriptor does not say which test wrote to it. ' +
          "Run the test without `concurrent`, or use the `capture` fixture (option capture: 'sys').",
      )
    }
    this.#libc = loadLibc()
    // Make writes block. One that waited on a full pipe would go out later, after the descriptor has moved.
    for (const stream of [process.stdout, process.stderr]) Reflect.get(stream, '_handle')?.setBlocking?.(true)
    this.#undos = [keepPinoInOrder(), ...this.#suspendForOtherTests(owner)]
  }

  move(fd: number, to: number): void {
    this.#libc.flush()
    this.#moved.set(fd, { saved: this.#moved.get(fd)?.saved ?? this.#libc.dup(fd), to })
    if (this.#suspensions === 0) this.#libc.dup2(to, fd)
  }

  /** Puts `bytes` on descriptor 0. With none it is write-only, so that a read fails instead of waiting. */
  setInput(bytes?: Uint8Array): void {
    const previous = this.#input
    if (bytes) {
      const [writer, reader] = openDeletedFile('a+', 'r') as [number, number]
      writeFileSync(writer, bytes)
      closeSync(writer)
      this.#input = reader
    } else this.#input = openSync('/dev/null', 'w')
    this.move(0, this.#input)
    if (previous !== undefined) closeSync(previous)
  }

  /** Whether anything has read from descriptor 0. This uses the input up, so call `setInput` afterwards. */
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

  /** An earlier test's timer may write to a descriptor, so the redirect is suspended during its callbacks. */
  #suspendForOtherTests(owner: TestScope): Undo[] {
    const outer: boolean[] = []
    let suspended = false
    const setSuspended = (wanted: boolean): void => {
      if (wanted === suspended) return
      suspended = wanted
      if (wanted) this.suspend()
      else this.resume()
    }
    const update = (): void => setSuspended(ownershipOf(owner) === 'other')
    const hook = process.getBuiltinModule('node:async_hooks').createHook({
      before() {
        outer.push(suspended)
        update()
      },
      after: () => setSuspended(outer.pop() ?? false),
    })
    hook.enable()
    return [() => void hook.disable(), onRequest(update)]
  }
}
