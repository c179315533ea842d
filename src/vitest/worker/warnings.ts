// Every warning of a test comes here. When the test has passed it is shown, or under `strict` fails the test.

import { GoldenError, withoutFrames } from '../../support/errors.js'
import { safeLine } from '../../support/safe-text.js'
import type { Warning } from '../../support/warnings.js'
import { annotateLate } from '../internals/worker-state.js'
import { noteWarning, usageOf } from '../messages.js'
import type { Test } from './attempt.js'
import { type Attempt, partOf } from './attempt.js'
import { hasPlugin, projectOptions, shownPath } from './project.js'
import { undoWrites } from './writes.js'

/** The check that a warning is about. */
export interface WarningSubject {
  /** The golden's path from the root. */
  readonly file: string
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

async function conclude({ task }: Attempt, warnings: readonly Notice[]): Promise<void> {
  const passed = task.result?.state === 'pass' && !task.fails
  const raised = (passed ? warnings : []).flatMap(({ warning, subject }) => {
    const text = typeof warning === 'string' ? warning : warning()
    if (text === undefined) return []
    const message = subject ? `${shownPath(subject.file)}: ${text}` : text
    return { message, golden: subject?.file, strict: subject?.strict ?? projectOptions().strict }
  })
  if (raised.some(({ strict }) => strict)) {
    const messages = [...new Set(raised.map(({ message }) => message))]
    const undone = undoWrites(task) ? ', and nothing was recorded' : ''
    const error = new GoldenError(
      [...messages, '', `Under strict, a warning fails the test${undone}.`].join('\n'),
    )
    throw withoutFrames(error)
  }

  const fresh = raised.filter(({ message, golden }) => noteWarning(task.meta, { message, golden }))
  const lines = hasPlugin()
    ? []
    : [
        ...notesToPrint(task),
        ...fresh.map(({ message }) => `Warning in ${safeLine(task.fullTestName)}: ${message}`),
      ]
  if (lines.length > 0) console.warn(lines.join('\n'))
  await Promise.all(fresh.map(({ message }) => annotateLate(task, message)))
}
