// Nothing public adds to a test's error once Vitest has it. Done earlier, Vitest would print a diff of its own
// for `actual` and `expected`, and a retry's `condition` would see the captured output.
import type { RunnerTask, RunnerTestCase } from 'vitest'
import { processWide } from '../../support/process-wide.js'

export type TestError = NonNullable<NonNullable<RunnerTestCase['result']>['errors']>[number]

export interface ErrorDetails {
  readonly sections?: readonly string[] | undefined
  /** For an editor's diff view. */
  readonly sides?: { readonly actual: string; readonly expected: string } | undefined
}

const waiting = processWide(
  'error-details',
  () => new WeakMap<object, (ErrorDetails & { error: TestError })[]>(),
)

export function addToErrorLater(task: RunnerTestCase, error: TestError, details: ErrorDetails): void {
  waiting.set(task, [...(waiting.get(task) ?? []), { ...details, error }])
}

export function finishErrors(task: RunnerTestCase): void {
  for (const { error, sections = [], sides } of waiting.get(task) ?? []) {
    Object.assign(error, sides)
    if (sections.length === 0) continue
    // The terminal shows the message and then the diff, an editor the message, and the json reporter the stack.
    const [{ message = '', stack }, text] = [error, sections.join('\n\n')]
    if (stack)
      error.stack =
        message && stack.includes(message)
          ? stack.replace(message, () => `${message}\n\n${text}`)
          : `${stack}\n\n${text}`
    if (error.diff) error.diff = `${error.diff.trimEnd()}\n\n${text}`
    else error.message = `${message}\n\n${text}`
  }
  waiting.delete(task)
}

/** Fails a test that has passed, and the suites around it. Returns the tasks that have changed. */
export function failPassed(task: RunnerTestCase, { name, message, stack }: Error): RunnerTask[] {
  if (task.result?.state !== 'pass' || task.fails) return []
  const failure = { state: 'fail', errors: [{ name, message, stack }] }
  Object.assign(task.result, failure)
  // Vitest 5 prints the errors of the attempts.
  Object.assign(Reflect.get(task.result, 'attempts')?.at(-1) ?? {}, failure)
  const around = new Set<RunnerTask>([task.file])
  for (let { suite } = task; suite; suite = suite.suite) around.add(suite)
  const ended = [...around].filter(({ result }) => result?.state === 'pass')
  for (const { result } of ended) Object.assign(result ?? {}, { state: 'fail' })
  return [task, ...ended]
}
