// A check of a transcript to which the test may still add.

import { checkStored } from '../check/stored.js'
import { joinGolden, splitGolden } from '../language/golden-text.js'
import { isHeading } from '../language/transcript.js'
import { decodeGolden } from '../store/decode.js'
import { GoldenError, orRefusal } from '../support/errors.js'
import { candidateFor } from './learning.js'
import { type CheckRequest, distrustOf } from './request.js'
import { wouldPass } from './run-check.js'

/** Returns the captures if the verdict can wait for the test's end. Undefined asks for a check of the whole, now. */
export function checkSoFar(request: CheckRequest): Record<string, string> | undefined {
  const { test, location, actual } = request
  if (typeof actual !== 'string' || wouldPass(request)) return undefined
  const golden = candidateFor(request) ?? location.read()
  const lines = splitGolden(decodeGolden(golden ?? '', location.origin.name))
  const headings = lines.flatMap((line, at) => (isHeading(line) ? at : []))
  const cut = headings[actual.split('\n').filter(isHeading).length]
  const start =
    cut === undefined ? undefined : joinGolden(lines.slice(0, lines[cut - 1] === '' ? cut - 1 : cut))
  const verdict = start === undefined ? undefined : orRefusal(() => checkStored(start, request))
  if (verdict && 'captures' in verdict) return verdict.captures

  if ((test.file.update !== 'all' && !test.file.learning) || distrustOf(request)) return undefined
  const whole = orRefusal(() => checkStored(golden, request))
  const recording = 'recording' in whole ? whole.recording() : undefined
  return recording instanceof GoldenError ? undefined : recording?.captures
}
