import { TestRunner } from 'vitest'
import { GoldenError } from '../../support/errors.js'
import { patchMethod } from '../../support/monkey-patch.js'
import type { Test } from './running-test.js'

const installed = Symbol.for('vitest-golden.missing-fixtures')

/**
 * Vitest's own `test`, or the global one, gives `undefined` for a fixture that it lacks. A test that only
 * asks for `expectedOut` and prints would then pass with nothing checked.
 */
export function refuseMissingFixtures(): void {
  if (Object.hasOwn(TestRunner.prototype, installed)) return
  Object.defineProperty(TestRunner.prototype, installed, { value: true })
  const traps = Object.fromEntries(['expectedOut', 'expectedErr'].map((name) => [name, trap(name)]))
  patchMethod(TestRunner.prototype, 'onBeforeRunTask', (original, self, args) => {
    Object.defineProperties((args[0] as Test).context, traps)
    return original.apply(self, args)
  })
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
