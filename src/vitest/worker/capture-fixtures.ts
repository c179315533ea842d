import { type Capture, createCapture } from '../../capture/capture.js'
import { type CaptureMode, Session } from '../../capture/session.js'
import { flushStreams, type StreamName, streamNames } from '../../capture/streams.js'
import {
  type Attempt,
  type FixtureFunctions,
  partOf,
  refuseLateStart,
  refuseLeftover,
  requireAttempt,
  type Test,
} from './attempt.js'
import { projectOptions } from './project.js'

export interface CaptureFixtures {
  /** Takes `console.*`, `process.stdout` and `process.stderr`. */
  capture: Capture
  /** Also takes whatever reaches descriptors 1 and 2: `fs.writeSync`, pino, children with inherited stdio. */
  captureFd: Capture
}

export interface CapturedStream {
  /** All that the stream captured in this attempt, even what `read()` has consumed. Do not change it. */
  bytes(): Uint8Array
  /** How many of those bytes the test has read itself. */
  readLength(): number
  /** A failure message already shows this stream, so the failed test need not. */
  reported(): void
}

export const captureFixtures: FixtureFunctions<CaptureFixtures> = {
  capture: ({ task }, use) => whenReady(task, 'capture', () => use(startCapture(task, 'sys'))),
  captureFd: ({ task }, use) => whenReady(task, 'captureFd', () => use(startCapture(task, 'fd'))),
}

/** Sets a fixture up once what the hooks before it have printed is out of the way. */
export function whenReady(task: Test, fixture: string, setUp: () => Promise<void>): Promise<void> {
  refuseLateStart(task, fixture)
  return flushStreams()?.then(setUp) ?? setUp()
}

/** Starts capture of one stream, for the rest of the attempt. Call it during fixture set-up. */
export function captureStream(task: Test, stream: StreamName): CapturedStream {
  const session = sessionOf(task)
  session().start(stream, projectOptions().capture ?? 'sys')
  session().startStdin()
  return {
    bytes: () => session().bytes(stream),
    readLength: () => session().readLength(stream),
    reported: () => session().markReported(stream),
  }
}

function startCapture(task: Test, mode: CaptureMode): Capture {
  const session = sessionOf(task)
  for (const stream of streamNames) session().start(stream, mode)
  session().startStdin()
  // A prompt times out before the test does, so that the failure can say which prompt never came.
  return createCapture(session, Math.round(0.8 * task.timeout) || Number.POSITIVE_INFINITY)
}

export function terminalOf({ parts }: Attempt): Session['size'] {
  return (parts.get('capture') as Session | undefined)?.size
}

export function hasCaptured({ parts }: Attempt, stream: StreamName): boolean {
  return (parts.get('capture') as Session | undefined)?.hasCaptured(stream) === true
}

function sessionOf(task: Test): () => Session {
  const attempt = requireAttempt(task)
  const session = partOf(attempt, 'capture', () => new Session(attempt, projectOptions()))
  return () => {
    refuseLeftover(attempt)
    return session
  }
}
