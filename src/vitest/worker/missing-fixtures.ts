import { GoldenError } from '../../support/errors.js'
import { beforeEveryTest, oncePerRunner } from '../internals/runner-hooks.js'

/**
 * Vitest's own `test`, or the global one, gives `undefined` for a fixture that it lacks. A test that only
 * asks for `expectedOut` and prints would then pass with nothing checked.
 */
export function refuseMissingFixtures(): void {
  const traps = Object.fromEntries(['expectedOut', 'expectedErr'].map((name) => [name, trap(name)]))
  oncePerRunner('missing-fixtures', () =>
    beforeEveryTest(({ context }) => Object.defineProperties(context, traps)),
  )
}

function trap(name: string): PropertyDescriptor {
  return {
    configurable: true,
    get(): never {
      throw new GoldenError(
        `This test has no ${name} fixture. Import test from 'vitest-golden', and destructure ${name}.`,
      )
    },
    set(value: unknown): void {
      Object.defineProperty(this, name, { value, configurable: true, enumerable: true, writable: true })
    },
  }
}
