// Hooks that go in through the runner, for this file and every later one that the worker runs. A plain
// `aroundEach()` would serve only the file that evaluates the module, which with `isolate: false` is one of
// many, and would run after `auto` fixtures are set up. The `runner` option is the user's to set.

import { type RunnerTestCase, type RunnerTestSuite, TestRunner } from 'vitest'
import { patchMethod } from '../../support/monkey-patch.js'
import { unsupported } from './unsupported.js'

type RunTests = () => Promise<void>

const RUNNER_HOOKS = ['onBeforeRunTask', 'onAfterTryTask', 'onAfterRunTask', 'onBeforeRunSuite']

/** Throws unless the worker has all that a check needs. */
export function requireInternals(): void {
  const worker = Reflect.get(globalThis, '__vitest_worker__')
  const needed: [name: string, value: unknown][] = [
    ['config.root in its workers', worker?.config?.root],
    ['rpc.onTaskUpdate in its workers', worker?.rpc?.onTaskUpdate],
    ['ctx.pool in its workers', worker?.ctx?.pool],
    ['TestRunner.getSuiteHooks', TestRunner.getSuiteHooks],
    ...RUNNER_HOOKS.map((hook): [string, unknown] => [
      `TestRunner.${hook}`,
      Reflect.get(TestRunner.prototype, hook),
    ]),
  ]
  const missing = needed.find(([, value]) => value === undefined)
  if (missing) throw unsupported('check anything', missing[0])
}

/** Runs `install` once for this copy of Vitest, however often the package is evaluated. */
export function oncePerRunner(name: string, install: () => void): void {
  const key = Symbol.for(`vitest-golden.${name}`)
  if (Object.hasOwn(TestRunner.prototype, key)) return
  Object.defineProperty(TestRunner.prototype, key, { value: true })
  install()
}

function before<Task>(
  method: keyof TestRunner,
  listener: (task: Task, runner: object) => void,
  target: object = TestRunner.prototype,
): void {
  patchMethod(target, method, (original, self, args) => {
    listener(args[0] as Task, self as object)
    return original.apply(self, args)
  })
}

export function beforeEveryTest(listener: (task: RunnerTestCase) => void): void {
  before('onBeforeRunTask', listener)
}

/** Called when a test's body has passed, before its `afterEach` hooks. */
export function afterEveryBody(listener: (task: RunnerTestCase) => void): void {
  before('onAfterTryTask', listener)
}

export function aroundEveryAttempt(
  hook: (run: RunTests, context: { task: RunnerTestCase }) => Promise<void>,
): void {
  // The hook only waits for the test, so it needs none of the timers that guard a hook.
  Reflect.set(hook, Symbol.for('VITEST_AROUND_TIMEOUT'), 0)
  beforeEveryTest(({ file }) => {
    const { aroundEach } = TestRunner.getSuiteHooks(file)
    if (aroundEach[0] !== hook) aroundEach.unshift(hook)
  })
}

/** Called for a file, once its tests are known, and then for each of its suites. */
export function beforeEverySuite(listener: (suite: RunnerTestSuite) => void): void {
  before('onBeforeRunSuite', listener)
}

export function aroundSuite(suite: RunnerTestSuite, hook: (run: RunTests) => Promise<void>): void {
  // A file that failed to load has no hooks.
  TestRunner.getSuiteHooks(suite)?.aroundAll.unshift(hook)
}

/** Called after a test's last attempt, before its result is sent. */
export function afterEveryTest(listener: (task: RunnerTestCase) => void): void {
  // Vitest has put a wrapper of its own on the runner, which never looks at the prototype again.
  const patched = new WeakSet<object>()
  before('onBeforeRunTask', (_, runner) => {
    if (!patched.has(runner)) before('onAfterRunTask', listener, runner)
    patched.add(runner)
  })
}
