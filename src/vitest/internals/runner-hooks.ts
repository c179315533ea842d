// Hooks that go in through the runner, for this file and every later one that the worker runs. A plain
// `aroundEach()` would serve only the file that evaluates the module, which with `isolate: false` is one of
// many, and would run after `auto` fixtures are set up. The `runner` option is the user's to set.
import { type RunnerTestCase, type RunnerTestSuite, TestRunner } from 'vitest'
import { patchMethod } from '../../support/monkey-patch.js'

type Run = () => Promise<void>

/** Runs `install` once for this copy of Vitest, however often the package is evaluated. */
export function oncePerRunner(name: string, install: () => void): void {
  const key = Symbol.for(`vitest-golden.${name}`)
  if (Object.hasOwn(TestRunner.prototype, key)) return
  Object.defineProperty(TestRunner.prototype, key, { value: true })
  install()
}

function before<Task>(method: keyof TestRunner, listener: (task: Task) => void): void {
  patchMethod(TestRunner.prototype, method, (original, self, args) => {
    listener(args[0] as Task)
    return original.apply(self, args)
  })
}

export function beforeEveryTest(listener: (task: RunnerTestCase) => void): void {
  before('onBeforeRunTask', listener)
}

/** Called when a test's body has passed, before its `afterEach` hooks. */
export function afterEveryBody(listener: () => void): void {
  before('onAfterTryTask', listener)
}

export function aroundEveryAttempt(
  hook: (run: Run, context: { task: RunnerTestCase }) => Promise<void>,
): void {
  // The hook only waits for the test, so it needs none of the timers that guard a hook.
  Reflect.set(hook, Symbol.for('VITEST_AROUND_TIMEOUT'), 0)
  beforeEveryTest(({ file }) => {
    const { aroundEach } = TestRunner.getSuiteHooks(file)
    if (aroundEach[0] !== hook) aroundEach.unshift(hook)
  })
}

export function aroundEverySuite(hook: (run: Run) => Promise<void>): void {
  // A file that failed to load has no hooks.
  before<RunnerTestSuite>('onBeforeRunSuite', (suite) =>
    TestRunner.getSuiteHooks(suite)?.aroundAll.unshift(hook),
  )
}
