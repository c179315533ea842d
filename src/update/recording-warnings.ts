// What could be wrong with a recording, for reasons that lie in the test and not in the text.

import { checkStored } from '../check/stored.js'
import { type Content, nameOf } from '../store/change.js'
import { orRefusal } from '../support/errors.js'
import { getOrCreate } from '../support/multimap.js'
import { quote } from '../support/safe-text.js'
import type { CheckRequest, RunningTest } from './request.js'

const FIRST_TRY =
  'vi.waitFor() recorded its first try, so the golden may be cut short. Use await expectedOut.eventually(), and record again.'

const earlierOutputs = new WeakMap<RunningTest, Map<string, string | Buffer>>()

/** Notes an output that has passed, or been recorded, under update. */
export function rememberOutput({ test, location, actual }: CheckRequest): void {
  getOrCreate(earlierOutputs, test, () => new Map()).set(nameOf(location.address), actual)
}

/** A snapshot gets none of these, as Vitest's matchers may be used in all those ways. */
export function warningsOfRecording(request: CheckRequest, content: Content, isNew: boolean): string[] {
  if (request.settings.isSnapshot) return []
  const line = lineThatNoLongerFits(request, content)
  return [
    ...(request.doubts?.(content) ?? []),
    line !== undefined &&
      `an earlier repeat, retry or match() had other output, which the recording does not fit: ${quote(line)}. ` +
        'Every match must fit the one golden. Match a growing stream once, and for output that varies run npx vitest-golden learn.',
    request.test.isInsideWaitFor() && FIRST_TRY,
    isNew && request.location.warningOfNew?.(),
  ].filter((warning) => typeof warning === 'string')
}

function lineThatNoLongerFits(
  { test, location, settings }: CheckRequest,
  content: Content,
): string | undefined {
  const earlier = earlierOutputs.get(test)?.get(nameOf(location.address))
  if (earlier === undefined) return undefined
  const verdict = orRefusal(() => checkStored(content, { actual: earlier, settings }))
  if (!('report' in verdict)) return undefined
  const { expected = '', actual = '' } = verdict.sides?.() ?? {}
  const fitting = new Set(expected.split('\n'))
  const lines = actual.split('\n')
  return lines.find((line) => !fitting.has(line)) ?? lines[0]
}
