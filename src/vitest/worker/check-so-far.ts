// A check of a transcript to which the test may still add.

import { checkStored } from '../../check/stored-golden.js'
import { joinGolden, splitGolden } from '../../language/golden-text.js'
import { isHeading } from '../../language/transcript.js'
import { decodeGolden } from '../../store/decode.js'
import { fixedStore } from '../../store/golden-store.js'
import { GoldenError, orRefusal } from '../../support/errors.js'
import { updateMode } from '../internals/worker-state.js'
import { candidateFor } from './learning.js'
import { learning } from './project.js'
import type { CheckRequest } from './request.js'
import { settingsFor } from './request.js'
import { whyNotRecorded, wouldPass } from './run-check.js'

/** Returns the captures if the verdict can wait for the test's end. Undefined asks for a check of the whole, now. */
export function checkSoFar(request: CheckRequest): Record<string, string> | undefined {
  const { attempt, location, actual } = request
  if (typeof actual !== 'string' || wouldPass(request)) return undefined
  const settings = settingsFor(request)
  const golden = candidateFor(location) ?? location.store.read()
  const lines = splitGolden(golden ? decodeGolden(golden, location.name) : '')
  const headings = lines.flatMap((line, at) => (isHeading(line) ? at : []))
  const cut = headings[actual.split('\n').filter(isHeading).length]
  const start =
    cut === undefined ? undefined : joinGolden(lines.slice(0, lines[cut - 1] === '' ? cut - 1 : cut))
  const result =
    start === undefined ? undefined : orRefusal(() => checkStored(fixedStore(start), actual, settings))
  if (result && 'captures' in result) return result.captures

  if ((updateMode() !== 'all' && !learning()) || whyNotRecorded(attempt, request.source)) return undefined
  const whole = orRefusal(() => checkStored(fixedStore(golden), actual, settings))
  const recording = 'recording' in whole ? whole.recording() : undefined
  return recording instanceof GoldenError ? undefined : recording?.captures
}
