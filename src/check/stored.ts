// A golden and a snapshot are spelt differently where they are stored. Nothing after this file needs to know.

import { type Content, textOf } from '../store/change.js'
import { orRefusal } from '../support/errors.js'
import type { Settings } from './settings.js'
import { checkGolden, replaceGolden } from './stored-golden.js'
import { checkSnapshot, replaceSnapshot } from './stored-snapshot.js'
import type { Replacement, Verdict } from './verdict.js'

/** An output, and how it is to be checked. */
export interface Subject {
  readonly actual: string | Buffer
  readonly settings: Settings
}

export function checkStored(stored: Content | undefined, { actual, settings }: Subject): Verdict {
  if (!settings.isSnapshot) return checkGolden(stored, actual, settings)
  return checkSnapshot(stored && textOf(stored), String(actual), settings)
}

/** False also where the check would throw. */
export function fits(stored: Content | undefined, subject: Subject): boolean {
  return orRefusal(() => checkStored(stored, subject).pass) === true
}

/** What to store in place of `stored`, so that it means this golden. */
export function replacementOf(
  stored: Content | undefined,
  golden: Content,
  { actual, settings }: Subject,
): Replacement {
  if (!settings.isSnapshot) return replaceGolden(stored, golden)
  return replaceSnapshot(stored && textOf(stored), textOf(golden), String(actual), settings)
}
