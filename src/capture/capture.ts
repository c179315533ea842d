import { validate, wholeNumber } from '../check/options.js'
import { GoldenError } from '../support/errors.js'
import { callThen, requireFunction } from '../support/user-functions.js'
import { describeValue, isRegExp } from '../support/user-values.js'
import { completeUtf8Length } from './byte-store.js'
import type { Session } from './session.js'

export interface Output<Content> {
  readonly out: Content
  readonly err: Content
}

/**
 * The `capture` and `captureFd` fixtures, which hold what a test prints and supply its input.
 * @example
 * console.log('hello')
 * expect(capture.read().out).toBe('hello\n')
 */
export interface Capture {
  /** The text printed since the last read. Capture goes on. */
  read(): Output<string>
  /** The bytes printed since the last read. */
  readBytes(): Output<Buffer>
  /** Lets output through, uncaptured, while `fn` runs or until its promise settles. */
  disabled<Result>(fn: () => Result): Result
  /** From now on, output is captured and also passed on. */
  tee(): void
  /** Feeds `process.stdin`, which ends after this input. */
  stdin(input: string | Uint8Array): void
  /** Until the test ends, stdin, stdout and stderr are a terminal to this process, and stdin stays open. */
  tty(size?: { columns?: number | undefined; rows?: number | undefined }): void
  /** Waits until new output holds the prompt and stdin has a reader, then types. `''` types nothing. */
  answer(
    prompt: string | RegExp,
    keys: string | readonly string[],
    options?: { timeout?: number | undefined },
  ): Promise<void>
}

export function createCapture(session: () => Session, defaultAnswerTimeout: number): Capture {
  let positions = { out: 0, err: 0 }

  function consume<Content>(
    lengthToTake: (unread: Buffer) => number,
    convert: (bytes: Buffer) => Content,
  ): Output<Content> {
    const own = session()
    // Fetch both streams before moving either position, so that no output is skipped if one throws.
    const out = own.bytes('out').subarray(positions.out)
    const err = own.bytes('err').subarray(positions.err)
    const taken = { out: out.subarray(0, lengthToTake(out)), err: err.subarray(0, lengthToTake(err)) }
    const ends = { out: positions.out + taken.out.length, err: positions.err + taken.err.length }
    positions = ends
    const output = { out: convert(taken.out), err: convert(taken.err) }
    // A stream counts as read only when the test accesses its property, `out` or `err`.
    return new Proxy(output, {
      get(target, name): unknown {
        if (name === 'out' || name === 'err') own.markRead(name, ends[name])
        return Reflect.get(target, name)
      },
    })
  }

  return {
    read: () => consume(completeUtf8Length, (bytes) => bytes.toString()),
    // Return copies, so that the test cannot change the bytes that a golden is checked against.
    readBytes: () => consume<Buffer>((unread) => unread.length, Buffer.from),
    disabled(fn) {
      requireFunction('disabled', fn)
      return callThen(fn, session().pause())
    },
    tee: () => session().tee(),
    stdin(input) {
      if (typeof input !== 'string' && !process.getBuiltinModule('node:util').types.isUint8Array(input)) {
        throw new GoldenError(`stdin() takes a string or a Uint8Array, but got ${describeValue(input)}.`)
      }
      session().feed(Buffer.from(input))
    },
    tty(size = {}) {
      const { columns = 80, rows = 24 } = validate(
        size,
        { columns: wholeNumber(2), rows: wholeNumber(1) },
        'tty()',
      )
      session().dialogue.tty({ columns, rows })
    },
    answer(prompt, keys, options = {}) {
      const { timeout = defaultAnswerTimeout } = validate(options, { timeout: wholeNumber(0) }, 'answer()')
      const typed = [keys].flat()
      if (!(typeof prompt === 'string' || isRegExp(prompt)) || typed.some((key) => typeof key !== 'string')) {
        throw new GoldenError(
          `answer() takes a prompt and what to type, as in answer('Name?', ['Ada', keys.enter]), but got ${describeValue([prompt, keys])}.`,
        )
      }
      // An error thrown while waiting has no frame in the test, so it is given this call's stack.
      const { stack = '' } = new Error()
      return session()
        .dialogue.answer(prompt, typed.join(''), timeout)
        .catch((error: Error) => {
          if (error instanceof GoldenError)
            error.stack = `${error.name}: ${error.message}${stack.replace(/^.*\n.*/, '')}`
          throw error
        })
    },
  }
}
