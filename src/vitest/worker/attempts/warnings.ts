// Every warning of a test comes here. When the test has passed it is shown, or under `strict` fails the test.

import { GoldenError, type Place, withoutFrames } from '../../../support/errors.js'
import { safeLine } from '../../../support/safe-text.js'
import type { Warning } from '../../../support/warnings.js'
import { noteWarning, usageOf, warningsIn } from '../../../update/usage.js'
import { annotateLate } from '../../internals/worker-state.js'
import { hasPlugin, projectOptions } from '../project.js'
import { type Attempt, partOf, type Test } from './attempt.js'

/** The check that a warning is about. */
export interface WarningSubject {
  /** How messages name its golden. */
  readonly name: string
  readonly place: Place
  readonly strict: boolean | undefined
}

type Notice = { readonly warning: Warning; readonly subject: WarningSubject | undefined }

function noticesOf(attempt: Attempt): Notice[] {
  return partOf(attempt, 'warnings', () => {
    const notices: Notice[] = []
    return { notices, conclude: () => conclude(attempt, notices) }
  }).notices
}

export function warnIn(attempt: Attempt, warning: Warning, subject?: WarningSubject): void {
  noticesOf(attempt).push({ warning, subject })
}

/** The plugin puts an update's notes in its summary. Without one they are printed with the test. */
export function printNotesAtEnd(attempt: Attempt): void {
  noticesOf(attempt)
}

/** A retry records again from the golden as it was, so only the notes of the last attempt hold. */
function notesToPrint(task: Test): string[] {
  const retries = typeof task.retry === 'object' ? task.retry.count : task.retry
  if (task.result?.state === 'fail' && (task.result.retryCount ?? 0) < (retries ?? 0)) return []
  return usageOf(task.meta).flatMap(({ notes = [] }) => notes)
}

async function conclude({ task, takeBack }: Attempt, warnings: readonly Notice[]): Promise<void> {
  const passed = task.result?.state === 'pass' && !task.fails
  const raised = (passed ? warnings : []).flatMap(({ warning, subject }) => {
    const text = typeof warning === 'string' ? warning : warning()
    if (text === undefined) return []
    const message = subject ? `${subject.name}: ${text}` : text
    return { message, place: subject?.place, strict: subject?.strict ?? projectOptions().strict }
  })
  if (raised.some(({ strict }) => strict)) {
    const messages = [...new Set(raised.map(({ message }) => message))]
    const undone = takeBack?.() ? ', and nothing was recorded' : ''
    const error = new GoldenError(
      [...messages, '', `Under strict, a warning fails the test${undone}.`].join('\n'),
    )
    throw withoutFrames(error)
  }

  const fresh = raised.filter(({ message, place }) => {
    const isNew = warningsIn(task.meta).every((known) => known.message !== message)
    if (isNew) noteWarning(task.meta, { message, place })
    return isNew
  })
  const lines = hasPlugin()
    ? []
    : [
        ...notesToPrint(task),
        ...fresh.map(({ message }) => `Warning in ${safeLine(task.fullTestName)}: ${message}`),
      ]
  if (lines.length > 0) console.warn(lines.join('\n'))
  await Promise.all(fresh.map(({ message }) => annotateLate(task, message)))
}
