// What could be wrong with a recording, for reasons that lie in the test and not in the text.

import type { Settings } from '../../check/settings.js'
import { checkStored } from '../../check/stored-golden.js'
import { fixedStore } from '../../store/golden-store.js'
import { orRefusal } from '../../support/errors.js'
import { quote } from '../../support/safe-text.js'
import { describeValue } from '../../support/user-values.js'
import { cannot } from '../internals/unsupported.js'
import { canSeeWaitFor, isInsideWaitFor } from '../internals/worker-state.js'
import type { Test } from './attempt.js'
import { hasCaptured } from './capture-fixtures.js'
import type { CheckRequest } from './request.js'
import type { GoldenLocation } from './stores/location.js'

const NOTHING_CAPTURED =
  "nothing was captured, so the recording checks nothing. A child with inherited stdio needs captureFd, and a spy on the console hides its output. If the test prints nothing, say so with match('')."
const FIRST_TRY =
  'vi.waitFor() recorded its first try, so the golden may be cut short. Use await expectedOut.eventually(), and record again.'

const earlierTexts = new WeakMap<Test, Map<string, string | Buffer>>()

/** Notes a text that has passed, or been recorded, under update. */
export function rememberText(task: Test, { name }: GoldenLocation, actual: string | Buffer): void {
  earlierTexts.set(task, (earlierTexts.get(task) ?? new Map()).set(name, actual))
}

export function warningsOfRecording(
  { attempt, location, source, actual }: CheckRequest,
  content: string | Buffer,
  isNew: boolean,
  settings: Settings,
): string[] {
  const { task } = attempt
  const warnings: (string | undefined)[] = []
  // Output on stderr shows that capture works, and so that the test prints nothing else.
  if (source === 'out' && content.length === 0 && !settings.using && !hasCaptured(attempt, 'err'))
    warnings.push(NOTHING_CAPTURED)
  const line = lineThatNoLongerFits(earlierTexts.get(task)?.get(location.name), content, settings)
  if (line !== undefined)
    warnings.push(
      `an earlier repeat, retry or match() had other output, which the recording does not fit: ${quote(line)}. ` +
        'Every match must fit the one golden. Match a growing stream once, and for output that varies run npx vitest-golden learn.',
    )
  if (actual === undefined || typeof actual === 'function')
    warnings.push(
      `the value is ${describeValue(actual)}, which is seldom meant. Check that the code was called, and returns its output. If it is meant, match String(value).`,
    )
  if (isInsideWaitFor(task)) warnings.push(FIRST_TRY)
  if (!canSeeWaitFor())
    warnings.push(cannot('tell whether vi.waitFor() has cut this recording short', 'checkCallback'))
  if (isNew) warnings.push(location.warningOfNew?.())
  return warnings.filter((warning) => warning !== undefined)
}

function lineThatNoLongerFits(
  earlier: string | Buffer | undefined,
  content: string | Buffer,
  settings: Settings,
): string | undefined {
  if (earlier === undefined) return undefined
  const check = orRefusal(() => checkStored(fixedStore(content), earlier, settings))
  if (!('sides' in check)) return undefined
  const { expected = '', actual = '' } = check.sides() ?? {}
  const fitting = new Set(expected.split('\n'))
  const lines = actual.split('\n')
  return lines.find((line) => !fitting.has(line)) ?? lines[0]
}
