// From what a test hands to an expectation, to the request for a check.
import { asTextOrBytes } from '../../../check/actual.js'
import type { Options } from '../../../check/options.js'
import { type Settings, settingsOf } from '../../../check/settings.js'
import type { Content } from '../../../store/change.js'
import { describeValue } from '../../../support/user-values.js'
import type { CheckRequest, GoldenLocation, OutputSource } from '../../../update/request.js'
import { fileRunSoFar } from '../../internals/file-start.js'
import { printAsSnapshot, printExactly } from '../../internals/snapshot-state.js'
import { cannot } from '../../internals/unsupported.js'
import { canSeeWaitFor } from '../../internals/worker-state.js'
import type { ExpectationOptions } from '../../options.js'
import type { Attempt } from '../attempts/attempt.js'
import { hasCaptured, terminalOf } from '../fixtures/capture.js'
import { builtInVariables, runningTestOf } from '../running-test.js'

const NOTHING_CAPTURED =
  "nothing was captured, so the recording checks nothing. A child with inherited stdio needs captureFd, and a spy on the console hides its output. If the test prints nothing, say so with match('')."

export interface Asked {
  readonly attempt: Attempt
  readonly location: GoldenLocation
  readonly options: Options & ExpectationOptions
  readonly actual: unknown
  /** Set for a transcript, whose commands may have had a home directory of their own. */
  readonly transcript?: { readonly homeDir: string | undefined }
  /** The golden is that of a captured stream, and so shows on the test's terminal. */
  readonly isStream: boolean
  readonly source: OutputSource
}

export function requestFor(asked: Asked): CheckRequest {
  const { attempt, location, options, transcript, isStream, source } = asked
  const settings = settingsOf(options, builtInVariables(attempt.task, transcript?.homeDir), {
    origin: location.origin,
    kind: location.address.kind,
    during: fileRunSoFar,
    exactResults: transcript !== undefined,
    size: !transcript && (isStream || options.ansi) ? terminalOf(attempt) : undefined,
  })
  const { normalize, errorProperties, exact } = settings
  return {
    test: runningTestOf(attempt.task),
    attempt,
    location,
    source,
    settings,
    actual: asTextOrBytes(asked.actual, {
      normalize,
      errorProperties,
      print: exact ? printExactly : printAsSnapshot,
    }),
    recordMissing: options.recordMissing === true,
    doubts: (content) => doubtsOf(asked, content, settings),
  }
}

function doubtsOf({ attempt, source, actual }: Asked, content: Content, { using }: Settings): string[] {
  return [
    // Output on stderr shows that capture works, and so that the test prints nothing else.
    source === 'out' && content.length === 0 && !using && !hasCaptured(attempt, 'err') && NOTHING_CAPTURED,
    (actual === undefined || typeof actual === 'function') &&
      `the value is ${describeValue(actual)}, which is seldom meant. Check that the code was called, and returns its output. If it is meant, match String(value).`,
    !canSeeWaitFor() && cannot('tell whether vi.waitFor() has cut this recording short', 'checkCallback'),
  ].filter((doubt) => doubt !== false)
}
